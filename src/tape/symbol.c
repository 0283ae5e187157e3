#include "tape/symbol.h"

Symbol symbol_op(Graph *graph, Op op, Symbol a, Symbol b) {
  if (!graph->ar.is_complex) return symbol_of(graph_op(graph, op, a.node, b.node), false);

  int is_real = op_is_real_valued(op) ? GRAPH_ONE : symbols_are_real(graph, a.is_real, b.is_real);
  if (is_real == GRAPH_ZERO || !op_has_real_cut(op))
    return (Symbol){graph_op(graph, op, a.node, b.node), is_real};

  int real = graph_op(graph, op_twin(op), a.node, b.node);
  if (is_real == GRAPH_ONE) return (Symbol){real, is_real};
  return (Symbol){graph_select(graph, is_real, real, graph_op(graph, op, a.node, b.node)), is_real};
}

Symbol symbol_select(Graph *graph, Symbol c, Symbol a, Symbol b) {
  int node = graph_select(graph, c.node, a.node, b.node);
  return (Symbol){node, graph_select(graph, c.node, a.is_real, b.is_real)};
}

Symbol symbol_extremum(Graph *graph, bool larger, Symbol a, Symbol b) {
  int node = graph_extremum(graph, larger, a.node, b.node);
  int excess = graph_op(graph, OP_SUB, larger ? a.node : b.node, larger ? b.node : a.node);
  return (Symbol){node, graph_select(graph, excess, a.is_real, b.is_real)};
}
