/** Every object within some syntax, and the syntax itself. `Node` is the kinds that the caller looks for. */
export function nodesIn<Node extends { readonly kind: string }>(syntax: unknown, found: Node[] = []): Node[] {
  if (typeof syntax !== 'object' || syntax === null) return found;
  if ('kind' in syntax) found.push(syntax as Node);
  if (!('literal' in syntax)) for (const part of Object.values(syntax)) nodesIn(part, found);
  return found;
}
