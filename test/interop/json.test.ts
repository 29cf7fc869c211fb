import { expect, it } from 'vitest';
import { dataFiles } from '../support/data-files.js';
import { tableFrom } from '../support/tables.js';
import { python } from './peers.js';

const FRAME = `
import pandas as pd
frame = pd.DataFrame({"id": [1, 2**53 + 1], "kg": [70.0, None], "ward": ["Siân/🙂", None], "ok": [True, False],
    "seen_at": pd.to_datetime(["2024-01-31T09:30:00.250", None]), "codes": [[1, 2], []]})
`;
const columns = {
  id: [1, 2n ** 53n + 1n],
  kg: [70, null],
  ward: ['Siân/🙂', null],
  ok: [true, false],
  seen_at: ['2024-01-31T09:30:00.250', null],
  codes: [[1, 2], []],
};

it('reads what pandas writes', async () => {
  const files = dataFiles();
  const orients = ['records', 'columns', 'split', 'table', 'index'];
  python(
    `${FRAME}
for orient in given: frame.to_json(orient + ".json", orient=orient, date_format="iso", index=False if orient == "table" else None)
frame.to_json("lines.jsonl.gz", orient="records", lines=True, date_format="iso")`,
    orients,
    { cwd: files.folder },
  );
  for (const orient of orients) {
    expect((await files.read(`${orient}.json`, { orient })).columns).toEqual(columns);
    if (orient !== 'index') expect((await files.read(`${orient}.json`)).columns).toEqual(columns);
  }
  expect((await files.read('lines.jsonl.gz')).columns).toEqual(columns);
});

it('writes what pandas and Python read', async () => {
  const files = dataFiles();
  const { id, kg, ward, ok, seen_at, codes } = columns;
  const table = tableFrom({ id, 'kg:float': kg, ward, ok, 'seen_at:datetime': seen_at, codes });
  const orients = ['records', 'columns', 'split', 'index'];
  for (const orient of orients) await files.write(`${orient}.json`, table, { orient });
  await files.write('lines.jsonl.gz', table);
  await files.write('infinite.json', tableFrom({ x: [Infinity, -Infinity] }));
  const printed = python(
    `${FRAME}
frames = [pd.read_json(orient + ".json", orient=orient) for orient in given] + [pd.read_json("lines.jsonl.gz", lines=True)]
print(json.dumps([[repr(f.to_dict("list")) for f in frames], repr(frame.to_dict("list")), repr(json.load(open("infinite.json"))),
    repr(pd.read_json("infinite.json").x.tolist())]))`,
    orients,
    { cwd: files.folder },
  );
  const [read, expected, ...infinite] = printed;
  expect(read).toEqual(Array(5).fill(expected));
  expect(infinite).toEqual(["[{'x': inf}, {'x': -inf}]", '[inf, -inf]']);
});
