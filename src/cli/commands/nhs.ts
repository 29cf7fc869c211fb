import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import { configurationError } from '../../errors.js';
import { generateNhsNumbers } from '../../steps/uk/generate.js';
import type { NhsNumberVerdict } from '../../steps/uk/nhs-number.js';
import { validateNhsNumber } from '../../steps/uk/nhs-number.js';
import { regionNamed } from '../../steps/uk/regions.js';
import { wholeNumberFrom } from '../arguments.js';
import { printable } from '../colours.js';
import { type AddCommand, type Cli, withExamples } from '../command.js';

export const addNhs: AddCommand = (program, cli) => {
  const nhs = program.command('nhs').description('validate or generate NHS numbers');
  withExamples(nhs, 'stagerun nhs validate 9990000018', 'stagerun nhs generate --count 10');
  addValidate(nhs, cli);
  addGenerate(nhs, cli);
};

interface ValidateFlags {
  readonly json?: true;
  readonly region?: string;
  readonly chiMod10: boolean;
}

function addValidate(nhs: Command, cli: Cli): void {
  const command = nhs
    .command('validate')
    .description("give each number's result, region and reason; exit 1 if any is invalid")
    .argument('[number...]', 'with none, one number is read from each line of stdin')
    .option('--region <regions>', 'where the numbers must be from; separate several with commas')
    .option('--no-chi-mod10', 'hold Scottish numbers to modulus 11 alone')
    .option('--json', 'print a JSON array')
    .action(async (given: string[], { json, region, chiMod10 }: ValidateFlags) => {
      const options = { region: region?.split(',').map((name) => regionNamed(name.trim())), chiMod10 };
      const values = given.length > 0 ? given : await linesOfStdin();
      if (values.length === 0) {
        throw configurationError('there is no number to validate', {
          hint: 'give numbers as arguments, or one on each line of stdin',
        });
      }
      const results = values.map((value) => ({ value, ...validateNhsNumber(value, options) }));
      cli.printAsIs(json ? `${JSON.stringify(results, null, 2)}\n` : results.map(resultLine).join(''));
      if (results.some(({ valid }) => !valid)) cli.exitWith(1);
    });
  withExamples(
    command,
    'stagerun nhs validate 9990000018 "999 000 0026"',
    'stagerun nhs validate --json < numbers.txt',
  );
}

/** Tab-separated, for `cut` and `grep`. */
function resultLine({ value, valid, region, reason, message }: NhsNumberVerdict & { value: string }): string {
  const shown = printable(value.replace(/\s/g, ' ').trim());
  const fields = valid
    ? [shown, 'valid', region]
    : [shown, 'invalid', region ?? '-', `${reason}: ${message}`];
  return `${fields.join('\t')}\n`;
}

async function linesOfStdin(): Promise<string[]> {
  if (process.stdin.isTTY) return [];
  const bytes = await buffer(process.stdin);
  // Windows PowerShell saves text as UTF-16.
  const text = new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
  return text.split(/[\r\n]+/).filter((line) => line.trim() !== '');
}

interface GenerateFlags {
  readonly count?: number;
  readonly region?: string;
  readonly invalid?: true;
  readonly seed?: number;
}

function addGenerate(nhs: Command, cli: Cli): void {
  const command = nhs
    .command('generate')
    .description('print distinct NHS numbers, from the 999 test range by default')
    .option('--count <n>', 'how many (default: 1)', wholeNumberFrom(0))
    .option('--region <region>', "from a region's own range, where a number may be a real person's")
    .option('--invalid', 'with a wrong check digit')
    .option('--seed <seed>', 'another seed gives other numbers (default: 0)', wholeNumberFrom(0))
    .action(({ region, ...flags }: GenerateFlags) => {
      const numbers = generateNhsNumbers({
        ...flags,
        region: region === undefined ? undefined : regionNamed(region),
      });
      cli.printAsIs(numbers.map((number) => `${number}\n`).join(''));
    });
  withExamples(
    command,
    'stagerun nhs generate --count 100 --seed 7',
    'stagerun nhs generate --region scotland --invalid',
  );
}
