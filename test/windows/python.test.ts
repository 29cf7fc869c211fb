import { expect, test } from 'vitest';
import { windowsProject } from './wine.js';

// 26, 10 and 13 are Ctrl-Z and the line ends, which would not pass a pipe in text mode.
const visits = 'id,name,age\n007,Siân,26\n010,Łukasz,10\n013,Zoë,13\n026,Ffion,71\n';
const demo = `from lib.bands import band_of

def add_band(data, label):
    print("café ✓")
    return data.assign(**{label: band_of(data["age"])})

def fail(data):
    return data["absent"]
`;

function projectCalling(...transformations) {
  return windowsProject({
    'visits.csv': visits,
    'src/demo.py': demo.replaceAll('\n', '\r\n'),
    'src/lib/bands.py': 'def band_of(ages):\n    return ages // 10 * 10\n',
    'params.yaml': {
      s: { load: { path: 'visits.csv' }, transformations, write: { path: 'out/visits.csv' } },
    },
  });
}

test('a Python function and a method of pandas run under dvc repro', () => {
  const project = projectCalling(
    { id: 'custom', import_from: 'demo.add_band', label: 'décennie' },
    { id: 'query', expr: 'name != "Zoë"' },
  );
  project.run('dvc init --no-scm');
  project.run('stagerun update-all -y');
  expect(project.text('dvc.yaml')).toMatch(/- src\/demo\.py\n\s+- src\/lib\/bands\.py\n/);
  expect(project.run('dvc repro').stderr).toContain('café ✓');
  expect(project.text('out/visits.csv')).toBe(
    'id,name,age,décennie\n007,Siân,26,20\n010,Łukasz,10,10\n026,Ffion,71,70\n',
  );
});

test('an exception names its file and line, and the earlier output stays', () => {
  const project = projectCalling({ id: 'custom', import_from: '.\\src\\demo.py#fail' });
  project.write({ 'out/visits.csv': 'earlier' });
  const { status, stderr } = project.attempt('stagerun run s');
  expect(status).not.toBe(0);
  expect(stderr).toMatch(/KeyError: 'absent'\s+src\/demo\.py:8\b/);
  expect([project.files('out'), project.text('out/visits.csv')]).toEqual([['visits.csv'], 'earlier']);
});
