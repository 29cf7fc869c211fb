import { type Markup, markup } from './markup.js';

export interface JunitCase {
  readonly name: string;
  readonly failure?: { readonly type: string; readonly message: string; readonly text: string };
  /** For a case that did not fail. */
  readonly output?: string;
}

interface JunitSuite {
  readonly name: string;
  readonly cases: readonly JunitCase[];
}

export function junitXml(title: string, suites: readonly JunitSuite[]): string {
  const body = suites.map(
    ({ name, cases }) =>
      markup`  <testsuite name="${name}" ${totals(cases)}>\n${cases.map((one) => testCase(one, name))}  </testsuite>\n`,
  );
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="${title}" ${totals(suites.flatMap(({ cases }) => cases))}>
${body}</testsuites>
`.source;
}

function totals(cases: readonly JunitCase[]): Markup {
  return markup`tests="${cases.length}" failures="${cases.filter(({ failure }) => failure).length}" errors="0"`;
}

function testCase({ name, failure, output }: JunitCase, suite: string): Markup {
  const opening = markup`    <testcase classname="${suite}" name="${name}"`;
  if (!failure && output === undefined) return markup`${opening}/>\n`;
  const outcome = failure
    ? markup`<failure type="${failure.type}" message="${failure.message}">${failure.text}</failure>`
    : markup`<system-out>${output}</system-out>`;
  return markup`${opening}>\n      ${outcome}\n    </testcase>\n`;
}
