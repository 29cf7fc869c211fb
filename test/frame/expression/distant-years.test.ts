import { expect, test } from 'vitest';
import { parseExpression } from '../../../src/frame/expression/syntax/parse.js';
import { columnsIn, onEachEngine, timesInYears } from '../../support/tables.js';

onEachEngine('years before 1 and after 9999', (frameOf) => {
  async function written(source) {
    const frame = frameOf(timesInYears([-1, -44, 0, 44, 12_345]));
    return (await columnsIn(frame.select([['text', parseExpression(source)]]))).text;
  }

  test("strftime writes them as DuckDB's own does", async () => {
    expect(await written('op.strftime(d.x, "%Y %y")')).toEqual([
      '-1 01',
      '-44 44',
      '0000 00',
      '0044 44',
      '12345 45',
    ]);
  });

  test('format_date writes the whole date and clock', async () => {
    const years = ['-0001', '-0044', '0000', '0044', '12345'];
    expect(await written('op.format_date(d.x)')).toEqual(years.map((year) => `${year}-03-15T09:30`));
  });
});
