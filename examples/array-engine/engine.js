/** A read-only engine over arrays of objects. A table shows the array that has its name. */
export function arrays(tables) {
  const engine = {
    name: 'ARRAY',
    open({ name }) {
      if (!Object.hasOwn(tables, name)) throw new Error('there is no array of that name');
      return { scan: () => tables[name] };
    },
  };
  return { name: 'arrays', start: () => ({ engines: [engine] }) };
}
