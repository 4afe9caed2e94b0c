// Short names for the nodes of a sparqljs syntax tree.
import type { Expression, OperationExpression, Pattern, Triple } from 'sparqljs';

export const triple = (
  subject: Triple['subject'],
  predicate: Triple['predicate'],
  object: Triple['object'],
): Triple => ({ subject, predicate, object });

export const bgp = (...triples: Triple[]) => ({ type: 'bgp' as const, triples });
export const group = (...patterns: Pattern[]): Pattern => ({ type: 'group', patterns });
export const optional = (...patterns: Pattern[]): Pattern => ({ type: 'optional', patterns });

export const union = (branches: Pattern[][]): Pattern => ({
  type: 'union',
  patterns: branches.map((branch) => group(...branch)),
});

export const operation = (
  operator: string,
  ...args: (Expression | Pattern)[]
): OperationExpression => ({ type: 'operation', operator, args });

export const filter = (operator: string, ...args: (Expression | Pattern)[]): Pattern => ({
  type: 'filter',
  expression: operation(operator, ...args),
});
