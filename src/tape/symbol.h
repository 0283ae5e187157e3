// The values of F while it is recorded. On numbers a value is real or complex, and a function of
// real values takes its real branch, also in a complex run. Symbols follow the same rule.
#ifndef STEFFEN_SYMBOL_H
#define STEFFEN_SYMBOL_H

#include "tape/graph.h"

typedef struct {
  int node;
  // A node that is 1 where the value is real, and else 0. It is a constant, unless the value comes
  // from a choice between a real value and a complex one.
  int is_real;
} Symbol;

static inline Symbol symbol_of(int node, bool is_complex) {
  return (Symbol){node, is_complex ? GRAPH_ZERO : GRAPH_ONE};
}

// As graph_op, graph_select and graph_extremum.
Symbol symbol_op(Graph *graph, Op op, Symbol a, Symbol b);
Symbol symbol_select(Graph *graph, Symbol c, Symbol a, Symbol b);
Symbol symbol_extremum(Graph *graph, bool larger, Symbol a, Symbol b);

// Where two values are both real, from their nodes `is_real`.
static inline int symbols_are_real(Graph *graph, int a, int b) {
  return a == b ? a : graph_select(graph, a, b, GRAPH_ZERO);
}

#endif
