import { InvalidArgumentError, Option } from 'commander';

/** A parser for an option such as `--rows`. */
export function wholeNumberFrom(least: number): (text: string) => number {
  return (text) => {
    if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least}.`);
  };
}

export function itemOption(): Option {
  return new Option('--item <item>', 'only this item of a foreach stage');
}

export function engineOption(): Option {
  return new Option('--engine <engine>', "instead of the stage's own engine").choices(['arquero', 'duckdb']);
}
