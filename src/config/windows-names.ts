import { slashed } from './paths.js';

const DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[1-9¹²³]) *(?:\.|$)/i;

/** Why Windows cannot have a file at this path, if it cannot. Node would write one that other programs cannot open. */
export function whyNotOnWindows(path: string): string | undefined {
  const local = process.platform === 'win32' ? slashed(path).replace(/^(\/\/\?\/)?[a-z]:\//i, '') : path;
  for (const name of local.split('/')) {
    const [character] = /[<>:"|?*]|[^ -\uffff]/.exec(name) ?? [];
    if (character !== undefined) return `Windows allows no ${JSON.stringify(character)} in a name`;
    const [, device] = DEVICE.exec(name) ?? [];
    if (device !== undefined) return `Windows keeps the name "${device}" for a device`;
    if (/[. ]$/.test(name) && !/^\.\.?$/.test(name))
      return 'Windows allows no name to end in a dot or a space';
  }
  return undefined;
}

/** The hint for an output that cannot be written here, because this is Windows. */
export function hintIfReserved(path: string): string | undefined {
  const reason = process.platform === 'win32' ? whyNotOnWindows(path) : undefined;
  return reason && `${reason}; choose another`;
}
