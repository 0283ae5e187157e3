#include "program/machine.h"

#include "tape/probe.h"

#include <math.h>

static size_t length_of(const Machine *m, Shape shape) {
  return shape == SHAPE_SCALAR ? 1 : shape == SHAPE_VECTOR ? m->length : m->length * m->length;
}

static const Phase *current(const Machine *m) {
  return &m->program->phases[m->phase];
}

static void *numbers_for(Machine *m, Shape shape) {
  return shape == SHAPE_MATRIX ? NULL : numbers_new(m->job, m->ar, length_of(m, shape));
}

static Space space_of(Job *job, Evaluator *f) {
  return (Space){.job = job, .ar = f->ar, .n = f->function.inputs, .pattern = evaluator_pattern(f)};
}

static void prepare_simultaneous(Machine *m) {
  m->f = evaluator_new(m->job, m->program->single, m->ar, m->program->points);
  m->f->product = m->evaluator;
  m->evaluator->copies = m->program->approximations;
  m->length = m->program->single->inputs;
  m->matrices = JOB_NEW(m->job, Space, 1);
  *m->matrices = space_of(m->job, m->f);
  m->next = numbers_new(m->job, m->ar, m->n);
}

Machine *machine_new(Job *job, const Program *program, Evaluator *evaluator) {
  const Arith *ar = evaluator->ar;
  Machine *m = JOB_NEW(job, Machine, 1);
  *m = (Machine){.job = job,
                 .program = program,
                 .evaluator = evaluator,
                 .ar = ar,
                 .n = evaluator->function.inputs};
  m->space = space_of(job, evaluator);
  m->f = evaluator;
  m->length = m->n;
  m->matrices = &m->space;
  if (program->single) prepare_simultaneous(m);

  m->constants = numbers_from(job, ar, program->constant_count, &program->ar, program->constants);
  m->scratch = scratch_new(job, ar);
  m->states = JOB_NEW(job, Value *, program->phase_count);
  m->registers = JOB_NEW(job, Value *, program->phase_count);
  for (int p = 0; p < program->phase_count; p++) {
    const Phase *phase = &program->phases[p];
    m->states[p] = JOB_NEW(job, Value, phase->inputs);
    m->registers[p] = JOB_NEW(job, Value, phase->count);
    void *x = numbers_new(job, ar, m->n);
    for (int k = 0; k < phase->inputs; k++)
      m->states[p][k].numbers = k < program->approximations
                                    ? number_at(ar, x, k * m->length)
                                    : numbers_for(m, phase->input_shapes[k]);
  }
  return m;
}

size_t machine_state_size(const Machine *m, int phase) {
  size_t size = 0;
  for (int k = 0; k < m->program->phases[phase].inputs; k++)
    size += length_of(m, m->program->phases[phase].input_shapes[k]);
  return size;
}

static void set_matrix(Value *value, Matrix *matrix) {
  matrix_release(value->matrix);
  value->matrix = matrix;
}

static void clear_registers(Machine *m) {
  for (int i = 0; i < current(m)->count; i++) {
    Value *value = &m->registers[m->phase][i];
    set_matrix(value, NULL);
    if (value->interpolant) job_free(m->job, value->interpolant->job);
    value->interpolant = NULL;
  }
}

void machine_load(Machine *m, int phase, const void *numbers) {
  clear_registers(m);
  m->phase = phase;
  for (int k = 0; k < current(m)->inputs; k++) {
    Value *slot = &m->states[phase][k];
    size_t length = length_of(m, current(m)->input_shapes[k]);
    if (!slot->numbers) set_matrix(slot, matrix_new(m->matrices, true));
    numbers_copy(m->ar, length, slot->numbers ? slot->numbers : slot->matrix->values, numbers);
    numbers = number_at(m->ar, numbers, length);
  }
}

void machine_store(const Machine *m, void *numbers) {
  Scratch scratch = {m->ar, m->scratch.stack, 0};
  const void *one = calc_number(&scratch, 1);
  for (int k = 0; k < current(m)->inputs; k++) {
    const Value *slot = &m->states[m->phase][k];
    size_t length = length_of(m, current(m)->input_shapes[k]);
    if (slot->numbers) {
      numbers_copy(m->ar, length, numbers, slot->numbers);
    } else {
      numbers_fill(m->ar, length, numbers, 0);
      matrix_add_to_dense(numbers, one, slot->matrix);
    }
    numbers = number_at(m->ar, numbers, length);
  }
}

// An instruction with its operands at hand.
typedef struct {
  const Instruction *instruction;
  Value *out;
  size_t length;
  const Value *arg[3];
  size_t step[3]; // 0 for a scalar, which stands for each component
} Call;

static bool is_finite(const Machine *m, const Value *value, size_t length) {
  return value->matrix ? numbers_finite(m->ar, matrix_entries(value->matrix), value->matrix->values)
                       : numbers_finite(m->ar, length, value->numbers);
}

// The step goes on with NaN, since st.select may yet discard the value.
static void fail_with(Machine *m, const Call *c, Failure failure) {
  m->failure = m->failure ? m->failure : failure;
  if (c->out->numbers) {
    numbers_fill(m->ar, c->length, c->out->numbers, NAN);
  } else {
    m->scratch.used = 0;
    set_matrix(c->out, matrix_diagonal(m->matrices, calc_number(&m->scratch, NAN), 0));
  }
}

static void run_map(Machine *m, const Call *c) {
  const Arith *ar = m->ar;
  Op op = c->instruction->k;
  const void *b = c->arg[1]->numbers;
  ar->ops->map(ar, op, c->length, c->out->numbers, c->arg[0]->numbers, c->step[0], b, c->step[1]);
  if (op != OP_DIV || numbers_finite(ar, c->length, c->out->numbers)) return;
  for (size_t i = 0; i < c->length; i++) {
    if (number_is_zero(ar, number_at(ar, b, i * c->step[1]))) {
      m->failure = m->failure ? m->failure : STEP_SINGULAR;
      number_set(ar, number_at(ar, c->out->numbers, i), NAN);
    }
  }
}

static void run_select(Machine *m, const Call *c) {
  for (size_t i = 0; i < c->length; i++) {
    const void *at[3];
    for (int k = 0; k < 3; k++) at[k] = number_at(m->ar, c->arg[k]->numbers, i * c->step[k]);
    number_select(m->ar, number_at(m->ar, c->out->numbers, i), at[0], at[1], at[2]);
  }
}

static void run_value(Machine *m, const Call *c) {
  const void *point = c->arg[0]->numbers;
  numbers_copy(m->ar, m->length, c->out->numbers, evaluator_value(m->f, point));
  if (m->program->single) return;

  double residual = numbers_magnitude(m->ar, m->length, c->out->numbers, NORM_2);
  if (residual < m->best_residual && !m->ar->ops->equal(m->ar, m->length, point, machine_x(m))) {
    m->best = point;
    m->best_residual = residual;
  }
}

// Anything that F gives. F never sees a point that is not finite.
static void run_on_f(Machine *m, const Call *c) {
  const Instruction *instruction = c->instruction;
  const void *a = c->arg[0]->numbers, *b = c->arg[instruction->code == CODE_DIFFERENCE]->numbers;
  const void *direction = c->arg[instruction->code == CODE_BILINEAR]->numbers;
  if (!numbers_finite(m->ar, m->length, a) || !numbers_finite(m->ar, m->length, b) ||
      (direction != a && !numbers_finite(m->ar, m->length, direction))) {
    fail_with(m, c, STEP_OVERFLOW);
    return;
  }
  if (instruction->shape == SHAPE_MATRIX)
    set_matrix(c->out, matrix_new(m->matrices, false));
  else
    number_set(m->ar, c->out->numbers, 0);
  void *out = c->out->matrix ? c->out->matrix->values : c->out->numbers;
  if (instruction->code == CODE_VALUE)
    run_value(m, c);
  else if (instruction->code == CODE_DIFFERENCE)
    evaluator_difference(m->f, out, a, b);
  else if (instruction->code == CODE_JACOBIAN)
    evaluator_jacobian(m->f, out, a);
  else if (instruction->code == CODE_BILINEAR)
    evaluator_bilinear(m->f, out, a, direction);
  else
    evaluator_derivative(m->f, out, a, instruction->k);
  if (is_finite(m, c->out, c->length)) return;
  bool defined = numbers_finite(m->ar, m->length, evaluator_value(m->f, a)) &&
                 numbers_finite(m->ar, m->length, evaluator_value(m->f, b));
  fail_with(m, c, defined ? STEP_UNDEFINED_SLOPE : STEP_UNDEFINED_F);
}

// The interpolant on the list that this instruction makes, or NULL if a node is not finite.
static const Interpolant *interpolant_on(Machine *m, int list) {
  const Instruction *code = current(m)->code;
  Value *registers = m->registers[m->phase];
  if (registers[list].interpolant) return registers[list].interpolant;

  int count = code[list].k;
  const void **nodes = JOB_NEW(m->job, const void *, count);
  bool finite = true;
  for (int k = count - 1, rest = list; k >= 0; k--, rest = code[rest].arg[0]) {
    nodes[k] = registers[k > 0 ? code[rest].arg[1] : rest].numbers;
    finite = finite && numbers_finite(m->ar, 1, nodes[k]);
  }
  if (finite) registers[list].interpolant = interpolant_new(m->job, m->f, nodes, count);
  job_free(m->job, (void *)nodes);
  return registers[list].interpolant;
}

static void run_on_nodes(Machine *m, const Call *c) {
  const Interpolant *interpolant = interpolant_on(m, c->instruction->arg[0]);
  bool is_difference = c->instruction->code == CODE_DIVIDED;
  if (!interpolant || (!is_difference && !is_finite(m, c->arg[1], 1))) {
    fail_with(m, c, STEP_OVERFLOW);
    return;
  }

  if (is_difference)
    numbers_copy(m->ar, 1, c->out->numbers, interpolant_leading(interpolant));
  else
    interpolant_derivative(interpolant, c->out->numbers, c->arg[1]->numbers, c->instruction->k);
  if (!interpolant_is_defined(interpolant))
    fail_with(m, c, STEP_UNDEFINED_F);
  else if (!is_finite(m, c->out, 1))
    fail_with(m, c, STEP_UNDEFINED_SLOPE);
}

static void run_product(Machine *m, const Call *c) {
  Matrix *a = c->arg[0]->matrix;
  bool inverse = c->instruction->code == CODE_SOLVE, solved = true;
  if (c->instruction->shape == SHAPE_MATRIX) {
    set_matrix(c->out, matrix_product(a, inverse, c->arg[1]->matrix));
    solved = c->out->matrix != NULL;
  } else if (inverse) {
    numbers_copy(m->ar, m->length, c->out->numbers, c->arg[1]->numbers);
    solved = matrix_solve(c->out->numbers, 1, a);
  } else {
    matrix_apply(c->out->numbers, a, c->arg[1]->numbers);
  }
  if (!solved) fail_with(m, c, STEP_SINGULAR);
}

static void copy_value(const Machine *m, Value *to, const Value *from, size_t length) {
  if (from->matrix)
    set_matrix(to, matrix_retain(from->matrix));
  else
    numbers_copy(m->ar, length, to->numbers, from->numbers);
}

static void run(Machine *m, const Call *c) {
  const Arith *ar = m->ar;
  void *out = c->out->numbers;
  const void *a = c->arg[0]->numbers, *b = c->arg[1]->numbers;
  int k = c->instruction->k;
  size_t operand_length = c->step[0] ? m->length : 1;
  switch (c->instruction->code) {
  case CODE_STATE: copy_value(m, c->out, &m->states[m->phase][k], c->length); break;
  case CODE_CONSTANT: numbers_copy(ar, 1, out, number_at(ar, m->constants, k)); break;
  case CODE_MAP: run_map(m, c); break;
  case CODE_SELECT: run_select(m, c); break;
  case CODE_DOT: ar->ops->dot(ar, operand_length, out, a, NULL, b, NULL); break;
  case CODE_NORM: numbers_norm(ar, operand_length, out, a, k, m->scratch.stack); break;
  case CODE_DIAGONAL: set_matrix(c->out, matrix_diagonal(m->matrices, a, c->step[0])); break;
  case CODE_OUTER: set_matrix(c->out, matrix_outer(m->matrices, a, b)); break;
  case CODE_SCALE:
  case CODE_COMBINE:
    set_matrix(c->out,
               matrix_combine(a, c->arg[1]->matrix,
                              c->instruction->code == CODE_SCALE ? NULL : c->arg[2]->matrix));
    break;
  case CODE_MULTIPLY:
  case CODE_SOLVE: run_product(m, c); break;
  case CODE_TRANSPOSE: set_matrix(c->out, matrix_transpose(c->arg[0]->matrix)); break;
  case CODE_NODES: break;
  case CODE_DIVIDED:
  case CODE_INTERPOLANT: run_on_nodes(m, c); break;
  default: run_on_f(m, c);
  }
}

// The typical size of an unknown of F is the least that it has in any approximation.
static void take_typical_sizes(Machine *m) {
  for (size_t j = 0; j < m->n; j++) {
    double *typical = &m->f->typical[j % m->length];
    *typical = fmin(j < m->length ? 0 : *typical, m->evaluator->typical[j]);
  }
}

// One approximation may reach its root before the others. If its formula is then 0/0, it stays.
static void gather_approximations(Machine *m) {
  for (int k = 0; k < m->program->approximations; k++) {
    const void *now = m->states[m->phase][k].numbers;
    const void *next = m->registers[m->phase][current(m)->outputs[k]].numbers;
    bool stays = !numbers_finite(m->ar, m->length, next) && probe_is_noise(m->f, now);
    numbers_copy(m->ar, m->length, number_at(m->ar, m->next, k * m->length), stays ? now : next);
  }

  m->evaluator->evaluations += m->f->evaluations;
  m->space.factorisations += m->matrices->factorisations;
  m->f->evaluations = m->matrices->factorisations = 0;
}

Failure machine_step(Machine *m) {
  const Phase *phase = current(m);
  Value *registers = m->registers[m->phase];
  clear_registers(m);
  m->failure = STEP_OK;
  m->best = NULL;
  m->best_residual = INFINITY;
  if (m->program->single) take_typical_sizes(m);

  for (int i = 0; i < phase->count; i++) {
    const Instruction *instruction = &phase->code[i];
    Call call = {instruction, &registers[i], length_of(m, instruction->shape), {0}, {0}};
    if (!registers[i].numbers) registers[i].numbers = numbers_for(m, instruction->shape);
    for (int k = 0; k < 3; k++) {
      call.arg[k] = &registers[instruction->arg[k]];
      call.step[k] = phase->code[instruction->arg[k]].shape == SHAPE_VECTOR;
    }
    run(m, &call);
    job_poll(m->job);
  }

  if (m->program->single) gather_approximations(m);
  if (numbers_finite(m->ar, m->n, machine_next(m))) return STEP_OK;
  return m->failure ? m->failure : STEP_OVERFLOW;
}

const void *machine_next(const Machine *m) {
  return m->next ? m->next : m->registers[m->phase][current(m)->outputs[0]].numbers;
}

void machine_accept(Machine *m, const void *x) {
  const Phase *phase = current(m);
  int next = m->phase + (m->phase + 1 < m->program->phase_count);
  numbers_copy(m->ar, m->n, m->states[next][0].numbers, x);
  for (int k = m->program->approximations; k < phase->output_count; k++)
    copy_value(m, &m->states[next][k], &m->registers[m->phase][phase->outputs[k]],
               length_of(m, phase->code[phase->outputs[k]].shape));
  clear_registers(m);
  m->phase = next;
}

const void *machine_inner_point(const Machine *m, int k) {
  const Phase *phase = current(m);
  for (const Instruction *at = phase->code; at < phase->code + phase->count; at++) {
    bool is_inner = at->code == CODE_VALUE && phase->code[at->arg[0]].code != CODE_STATE;
    if (is_inner && k-- == 0) return m->registers[m->phase][at->arg[0]].numbers;
  }
  return NULL;
}

Matrix *machine_tangent(Machine *m) {
  const Phase *phase = current(m);
  const void *x = machine_x(m);
  for (int i = 0; i < phase->count && !m->program->single; i++) {
    const Instruction *instruction = &phase->code[i], *point = &phase->code[instruction->arg[0]];
    const Value *value = &m->registers[m->phase][i];
    bool tangent =
        instruction->code == CODE_JACOBIAN ||
        (instruction->code == CODE_DIFFERENCE && instruction->arg[0] == instruction->arg[1]);
    if (tangent && point->code == CODE_STATE && point->k == 0 && is_finite(m, value, 1))
      return value->matrix ? matrix_retain(value->matrix)
                           : matrix_diagonal(&m->space, value->numbers, 0);
  }
  Matrix *tangent = matrix_new(&m->space, false);
  evaluator_difference(m->evaluator, tangent->values, x, x);
  return tangent;
}
