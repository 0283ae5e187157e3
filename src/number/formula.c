#include "number/formula.h"

#include "number/operation.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

// Beside each Op, a term can be:
enum { TERM_U = OP_COUNT, TERM_V, TERM_W, TERM_NUMBER };

enum { MOST_TERMS = 28 };

// Operands are earlier terms, and the last term is the result.
typedef struct {
  short kind, left, right;
  float number;
} Term;

typedef struct {
  int count;
  Term terms[MOST_TERMS];
} Formula;

static Formula derivatives[OP_ROWS][2], reaches[OP_ROWS][2];

typedef struct {
  const char *at;
  Formula *formula;
} Parser;

static int append(Parser *p, int kind, int left, int right) {
  assert(p->formula->count < MOST_TERMS);
  p->formula->terms[p->formula->count] = (Term){(short)kind, (short)left, (short)right, 0};
  return p->formula->count++;
}

static int append_number(Parser *p, float number) {
  int term = append(p, TERM_NUMBER, 0, 0);
  p->formula->terms[term].number = number;
  return term;
}

static bool takes(Parser *p, const char *token) {
  p->at += strspn(p->at, " ");
  bool matches = strncmp(p->at, token, strlen(token)) == 0;
  if (matches) p->at += strlen(token);
  return matches;
}

// NOLINTBEGIN(misc-no-recursion): a formula nests a few levels deep
static int parse_sum(Parser *p);

static int parse_call(Parser *p, size_t length) {
  Op op = 0;
  while (op < OP_ROWS &&
         (strlen(op_name(op)) != length || strncmp(op_name(op), p->at, length) != 0))
    op++;
  assert(op < OP_ROWS);
  p->at += length + 1;
  int left = parse_sum(p), right = takes(p, ",") ? parse_sum(p) : left;
  takes(p, ")");
  return append(p, op, left, right);
}

static int parse_operand(Parser *p) {
  if (takes(p, "(")) {
    int inner = parse_sum(p);
    takes(p, ")");
    return inner;
  }
  size_t length = strspn(p->at, "abcdefghijklmnopqrstuvwxyz_0123456789");
  if (p->at[length] == '(') return parse_call(p, length);
  if (takes(p, "u")) return append(p, TERM_U, 0, 0);
  if (takes(p, "v")) return append(p, TERM_V, 0, 0);
  if (takes(p, "w")) return append(p, TERM_W, 0, 0);
  if (takes(p, "pi")) { // 4 atan 1
    int one = append_number(p, 1), quarter = append(p, OP_ATAN, one, one);
    return append(p, OP_MUL, quarter, append_number(p, 4));
  }
  char *end;
  long integer = strtol(p->at, &end, 10);
  p->at = end;
  return append_number(p, (float)integer);
}

static int parse_power(Parser *p) {
  if (takes(p, "-")) {
    int operand = parse_power(p);
    return append(p, OP_NEG, operand, operand);
  }
  int base = parse_operand(p);
  if (takes(p, "^2")) return append(p, OP_MUL, base, base);
  return takes(p, "^") ? append(p, OP_POW, base, parse_power(p)) : base;
}

static int parse_product(Parser *p) {
  int left = parse_power(p);
  for (bool divides; (divides = takes(p, "/")) || takes(p, "*");)
    left = append(p, divides ? OP_DIV : OP_MUL, left, parse_power(p));
  return left;
}

static int parse_sum(Parser *p) {
  int left = parse_product(p);
  for (bool subtracts; (subtracts = takes(p, "-")) || takes(p, "+");)
    left = append(p, subtracts ? OP_SUB : OP_ADD, left, parse_product(p));
  return left;
}
// NOLINTEND(misc-no-recursion)

static void parse(Formula *formula, const char *text, float otherwise) {
  Parser parser = {text ? text : "", formula};
  if (text)
    parse_sum(&parser);
  else
    append_number(&parser, otherwise);
  assert(*parser.at == '\0');
}

// A primitive is linear between its kinks, so it has no reach: its quotients are always exact.
static void parse_table(void) {
  for (Op op = 0; op < OP_ROWS; op++) {
    for (int side = 0; side < 2; side++) {
      parse(&derivatives[op][side], OPERATIONS[op].derivative[side], NAN);
      parse(&reaches[op][side], OPERATIONS[op].reach[side], op_is_primitive(op) ? 0 : 1);
    }
  }
}

static const void *evaluate(Scratch *s, const Formula *formula, Op op, const void *u, const void *v,
                            const void *w) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, parse_table);

  const void *values[MOST_TERMS], *last = NULL;
  for (int k = 0; k < formula->count; k++) {
    const Term *term = &formula->terms[k];
    switch (term->kind) {
    case TERM_U: last = u; break;
    case TERM_V: last = v; break;
    case TERM_W: last = w = w ? w : calc(s, op, u, v); break;
    case TERM_NUMBER: last = calc_number(s, term->number); break;
    default: last = calc(s, term->kind, values[term->left], values[term->right]);
    }
    values[k] = last;
  }
  return last;
}

const void *formula_derivative(Scratch *s, Op op, int side, const void *u, const void *v,
                               const void *w) {
  return evaluate(s, &derivatives[op_row(op)][side], op, u, v, w);
}

const void *formula_reach(Scratch *s, Op op, int side, const void *u, const void *v,
                          const void *w) {
  return evaluate(s, &reaches[op_row(op)][side], op, u, v, w);
}
