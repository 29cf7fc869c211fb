import { spawnSync } from 'node:child_process';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';

/**
 * The fenced blocks of a page. A block is the `file` that its first line names in a comment, or that follows
 * "… as `NAME`:". After "… to `NAME`:" it is appended to that file. After "`NAME` holds:" it `shows` an output.
 * "Change `A` to `B` in `NAME`" is an `edit` to make first.
 */
export function blocksOf(page: string) {
  return [...readFileSync(page, 'utf8').matchAll(/((?:^.+\n)*)\n```(\w*)\n([\s\S]*?)^```/gm)].map(
    ([, lead, language, text]) => {
      const [, how, named] = /\b(as|to)\s`([^`]+)`:\n$/.exec(lead) ?? [];
      const file = named ?? /^(?:\/\/|#) (\S+\.\w+)\n/.exec(text)?.[1];
      const [, shows] = /`([^`]+)` holds:\n$/.exec(lead) ?? [];
      const edit = /Change `(.+?)` to `(.+?)` in `(.+?)`/.exec(lead)?.slice(1);
      return { language, text, file, isAppended: how === 'to', shows, edit };
    },
  );
}

/** The text of each file that a page shows. */
export function filesOf(page: string) {
  return Object.fromEntries(blocksOf(page).flatMap(({ file, text }) => (file ? [[file, text]] : [])));
}

export function save({ file, text, isAppended }, folder: string) {
  (isAppended ? appendFileSync : writeFileSync)(join(folder, file), text);
}

/** Makes the edit that leads up to a block, and compares the output that it shows. */
export function followLead({ text, shows, edit: [from, to, name] = [] }, folder: string) {
  if (name) writeFileSync(join(folder, name), readFileSync(join(folder, name), 'utf8').replace(from, to));
  if (shows) expect(readFileSync(join(folder, shows), 'utf8')).toBe(text);
}

/** The commands of a block, each with the lines that are shown under it. */
export function exchangesOf({ language, text }) {
  const parts = language === 'console' ? text.split(/^\$ /m).slice(1) : text.trimEnd().split('\n');
  return parts.map((part) => {
    const [command, ...shown] = part.trimEnd().split('\n');
    return { command, shown };
  });
}

/** The command must print what is shown, where … is any text, and fail only if an error is shown. */
export function expectExchange({ command, shown }, folder: string, env: NodeJS.ProcessEnv) {
  const { status, stdout } = spawnSync('bash', ['-o', 'pipefail', '-c', `(${command}) 2>&1`], {
    cwd: folder,
    env,
    encoding: 'utf8',
  });
  expect(status === 0, `${command}\n${stdout}`).toBe(!shown.some((line) => line.startsWith('error:')));
  const pattern = shown
    .join('\n')
    .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
    .replaceAll('…', '[^]*');
  if (shown.length > 0) expect(stdout.trimEnd(), command).toMatch(new RegExp(`^${pattern}$`));
}

/** Saves a page's files and runs its console blocks, and gives the number of commands. */
export function follow(page: string, folder: string, env: NodeJS.ProcessEnv) {
  let commands = 0;
  for (const block of blocksOf(page)) {
    followLead(block, folder);
    if (block.file) save(block, folder);
    for (const exchange of block.language === 'console' ? exchangesOf(block) : []) {
      expectExchange(exchange, folder, env);
      commands++;
    }
  }
  return commands;
}
