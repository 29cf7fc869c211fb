// DVC's config files, which are in the syntax of Python's ConfigObj.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { configurationError } from '../errors.js';
import { findAbove } from './find-above.js';
import { readTextFile } from './text-file.js';

export interface DvcConfig {
  readonly file: string;
  /** By names such as `cache` and `db.warehouse`. Like DVC, it has all names and keys in lower case. */
  readonly sections: ReadonlyMap<string, ReadonlyMap<string, string>>;
}

const BLANK = /\s*(?:#.*)?(?:\n|$)/y;
const SECTION = /[ \t]*\[+[ \t]*(?:"(.*?)"|'(.*?)'|(.*?))[ \t]*\]+[ \t]*(?:#.*)?(?:\n|$)/y;
const SETTING =
  /[ \t]*["']?([^=\n]+?)["']?[ \t]*=[ \t]*(?:"""([\s\S]*?)"""|'''([\s\S]*?)'''|"(.*?)"|'(.*?)'|(?![ \t"'])([^,#\n]*?))[ \t]*(?:#.*)?(?:\n|$)/y;

/** Those that apply in a folder: `--local`, the project's, `--global` and `--system`. The first with a setting wins. */
export function dvcConfigs(folder: string): DvcConfig[] {
  const own = findAbove(resolve(folder), '.dvc');
  return [
    ...(own ? [join(own, 'config.local'), join(own, 'config')] : []),
    ...sharedConfigFolders().map((each) => join(each, 'config')),
  ]
    .filter((file) => existsSync(file))
    .map((file) => ({ file, sections: sectionsOf(file) }));
}

function sharedConfigFolders(): string[] {
  const { env, platform } = process;
  const [user, system] =
    platform === 'win32'
      ? [env.LOCALAPPDATA, env.ProgramData].map((folder) => folder && join(folder, 'iterative'))
      : platform === 'darwin'
        ? [
            env.XDG_CONFIG_HOME || join(homedir(), 'Library/Application Support'),
            '/Library/Application Support',
          ]
        : [
            env.XDG_CONFIG_HOME || join(homedir(), '.config'),
            env.XDG_CONFIG_DIRS?.split(':')[0] || '/etc/xdg',
          ];
  return [
    env.DVC_GLOBAL_CONFIG_DIR || (user && join(user, 'dvc')),
    env.DVC_SYSTEM_CONFIG_DIR || (system && join(system, 'dvc')),
  ].flatMap((folder) => folder || []);
}

function sectionsOf(file: string): DvcConfig['sections'] {
  const text = readTextFile(file, file).text.replaceAll('\r\n', '\n');
  const sections = new Map<string, Map<string, string>>();
  let section = new Map<string, string>();
  let at = 0;
  function take(pattern: RegExp): string[] | undefined {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match?.slice(1).filter((group) => group !== undefined);
  }
  while (at < text.length) {
    if (take(BLANK)) continue;
    const [name] = take(SECTION) ?? [];
    if (name !== undefined) {
      section = new Map();
      sections.set(name.toLowerCase().replace(/^\s*(\w+)\s*"(.*)"\s*$/, '$1.$2'), section);
      continue;
    }
    const [key, value = ''] = take(SETTING) ?? [];
    // The line is not shown, since it may hold a password.
    if (key === undefined)
      throw configurationError("this line of DVC's config is neither a section nor a setting", {
        hint: 'write it as key = value, in quotes if the value has a comma',
        position: { file, line: text.slice(0, at).split('\n').length },
      });
    section.set(key.toLowerCase(), value);
  }
  for (const each of sections.values())
    for (const [key, value] of each)
      each.set(
        key,
        value.replace(/%\((\w+)\)s/g, (written, other) => each.get(other) ?? written),
      );
  return sections;
}
