/** Columns or checks, so many at a time. An engine that runs SQL then needs a statement for each batch, and not each item. */
export function inBatches<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}
