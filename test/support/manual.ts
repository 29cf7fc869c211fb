import { spawnSync } from 'node:child_process';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';

/** The fenced blocks of a page. `lead` is the paragraph before each. */
export function blocksOf(page: string) {
  return [...readFileSync(page, 'utf8').matchAll(/((?:^.+\n)*)\n```(\w*)\n([\s\S]*?)^```/gm)].map(
    ([, lead, language, text]) => ({ lead, language, text }),
  );
}

/**
 * Does as a page says, and gives the number of commands. A block after "… as `NAME`:" is saved, and one after
 * "… to `NAME`:" is appended. In a console block a command must print what is shown under it, where … is any text.
 */
export function follow(page: string, folder: string, env: NodeJS.ProcessEnv) {
  let commands = 0;
  for (const { lead, language, text } of blocksOf(page)) {
    const [, how, name] = /\b(as|to)\s`([^`]+)`:\n$/.exec(lead) ?? [];
    if (name && language !== 'console')
      (how === 'as' ? writeFileSync : appendFileSync)(join(folder, name), text);
    for (const exchange of language === 'console' ? text.split(/^\$ /m).slice(1) : []) {
      const [command, ...shown] = exchange.trimEnd().split('\n');
      const { status, stdout } = spawnSync('bash', ['-c', `(${command}) 2>&1`], {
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
      commands++;
    }
  }
  return commands;
}
