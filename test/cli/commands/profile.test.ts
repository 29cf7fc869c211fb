import { expect, test } from 'vitest';
import { stagerun } from '../../support/cli.js';
import { folderWith, textIn } from '../../support/folder.js';

const visits = `patient,age,ward,name
9990000018,1,A,Ada
9990000026,1,A,Bo
9990000034,4,B,Cy
999 000 0042,,A,Di
`;

test('profile describes each column, and shows no NHS number or sensitive value', () => {
  const folder = folderWith({ 'visits.csv': visits });
  const { status, stdout, stderr } = stagerun(folder, [
    'profile',
    'visits.csv',
    '--html',
    'out/page.html',
    '--sensitive',
    'name',
  ]);
  expect(status).toBe(0);
  expect(stdout).toBe(`visits.csv: 4 rows, 4 columns
column   type     missing  distinct  range   values
patient  string   0%       4                 (masked)
age      integer  25%      2         1 to 4  █  ▄
ward     string   0%       2                 A (3), B (1)
name     string   0%       4                 (masked)
`);
  const page = textIn(folder, 'out/page.html');
  expect(page).toContain('1 missing (25%)');
  expect(page + stderr).not.toMatch(/999 ?000|Ada/);
});

test('a misspelt sensitive column is an error, and nothing is shown', () => {
  expect(
    stagerun(folderWith({ 'visits.csv': visits }), ['profile', 'visits.csv', '--sensitive', 'nmae']),
  ).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('did you mean "name"'),
  });
});
