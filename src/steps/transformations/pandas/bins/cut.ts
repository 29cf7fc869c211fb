import { configurationError } from '../../../../errors.js';
import { castCell } from '../../../../frame/expression/cast.js';
import { parseIsoTime } from '../../../../frame/expression/time.js';
import { either, flag, list, number, optional, required, text } from '../../../../yaml/option.js';
import { declareTransformation } from '../../transformation.js';
import { ignoringGroups } from '../ignoring-groups.js';
import { binCount, binningStep, columnOptions, type Edge, edgeCount, labelOptions } from './binning.js';
import { equalWidths } from './numpy-edges.js';

export const cut = declareTransformation({
  id: 'cut',
  summary: 'Puts numbers or dates into bins, such as age bands, as pandas does.',
  options: {
    ...columnOptions,
    // Text comes first so that 5.0 keeps its spelling, which pandas' labels follow.
    bins: required(
      either(binCount, list(either(text, number()), edgeCount)),
      'The edges, ascending, with .inf for no limit; or a number of bins of equal width.',
    ),
    right: optional(flag, 'Whether a bin holds its upper edge, which is the default, or its lower.'),
    include_lowest: optional(flag, 'Whether the first bin holds its lower edge too.'),
    ...labelOptions,
    ordered: optional(flag, 'Set it to false for labels with no order, which may repeat.'),
  },
  example: {
    column: 'age',
    bins: [0, 18, 65, 120],
    right: false,
    labels: ['child', 'adult', 'older'],
    as: 'band',
  },
  prepare({ bins, right = true, include_lowest: includeLowest = false, ordered = true, ...options }) {
    if (!ordered && options.labels === undefined)
      throw configurationError('"ordered: false" needs "labels"', {
        hint: 'add them, or remove "ordered"',
        at: ['ordered'],
      });
    const shared = { ...options, right, includeLowest, ordered, option: 'bins' };
    if (typeof bins !== 'number')
      return binningStep({
        ...shared,
        edges: readEdges(bins),
        areIntegers: bins.every(Number.isSafeInteger),
      });
    const step = binningStep({
      ...shared,
      areIntegers: false,
      edges: (frame, name) => equalWidths(frame, name, bins, right),
    });
    return ignoringGroups('cut', 'a derive step with op.bin', step);
  },
});

function readEdges(written: readonly Edge[]): readonly Edge[] {
  const numbers = written.map((edge) =>
    typeof edge === 'number' ? edge : castCell(edge.replace(/\.(?=inf)/i, ''), 'string', 'float'),
  );
  const areNumbers = numbers.every((edge) => typeof edge === 'number');
  const order = areNumbers ? numbers : written.map((edge) => parseIsoTime(String(edge))?.micros);
  for (const [index, edge] of order.entries()) {
    if (edge === undefined || Number.isNaN(edge)) {
      throw configurationError('"bins" must be all numbers, or all dates', {
        hint: 'write numbers such as 18 and .inf, or dates such as "2024-04-01"',
        at: ['bins'],
      });
    }
    if (edge < (order[index - 1] ?? edge))
      throw configurationError('"bins" must be in ascending order', {
        hint: 'put the lowest edge first',
        at: ['bins', index],
      });
  }
  return areNumbers ? numbers : written;
}
