// DVC tells a command which stage it is in DVC_STAGE. An item that travels that way meets no shell.
import { configurationError } from '../errors.js';

/** Whether DVC started this process for the stage `label`. It puts a dvc.yaml that lies elsewhere in front. */
export function isRunningStage(label: string): boolean {
  const address = process.env.DVC_STAGE;
  return address !== undefined && (address === label || address.endsWith(`dvc.yaml:${label}`));
}

/** DVC finds an item by what follows the last "@" of its stage's name. */
export function itemIn(label: string): string | undefined {
  return label.includes('@') ? label.slice(label.lastIndexOf('@') + 1) : undefined;
}

/** The item that `--dvc-item` stands for. */
export function runningItem(): string {
  const item = itemIn(process.env.DVC_STAGE ?? '');
  if (item !== undefined) return item;
  throw configurationError('--dvc-item works only in a foreach entry that DVC 3.49 or later runs', {
    hint: 'upgrade DVC, or name the item with --item',
  });
}
