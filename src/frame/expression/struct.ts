// A JavaScript object lists keys such as "10" and "2" in numerical order, so their true order is kept beside it.
const keyOrders = new WeakMap<object, readonly string[]>();

export function structOf(members: readonly (readonly [string, unknown])[]): object {
  const struct = Object.fromEntries(members);
  if (Object.keys(struct).some((key, index) => key !== members[index]?.[0]))
    keyOrders.set(
      struct,
      members.map(([key]) => key),
    );
  return struct;
}

/** In the order that `structOf` was given. Keys that a user's function has added since come last. */
export function membersOf(struct: object): [string, unknown][] {
  const members = Object.entries(struct);
  const order = keyOrders.get(struct);
  if (!order) return members;
  const positions = new Map(order.map((key, index) => [key, index]));
  const positionOf = (key: string) => positions.get(key) ?? order.length;
  return members.sort(([a], [b]) => positionOf(a) - positionOf(b));
}
