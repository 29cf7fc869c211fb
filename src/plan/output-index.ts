import { foldCase } from '../config/letter-case.js';
import { MAGIC } from '../config/paths.js';

/** Tells which stages may write a path or a match of a glob. It errs towards yes, and so ignores letter case. */
export class OutputIndex {
  private readonly byPath = new Map<string, string[]>();
  private readonly all: { readonly stage: string; readonly summary: PathSummary }[] = [];
  private readonly globs: OutputIndex['all'] = [];

  add(stage: string, written: string): void {
    const pathOrGlob = foldCase(written);
    const entry = { stage, summary: summaryOf(pathOrGlob) };
    this.all.push(entry);
    if (MAGIC.test(pathOrGlob)) this.globs.push(entry);
    else this.byPath.set(pathOrGlob, [...(this.byPath.get(pathOrGlob) ?? []), stage]);
  }

  stagesFor(written: string): string[] {
    const pathOrGlob = foldCase(written);
    const wanted = summaryOf(pathOrGlob);
    const unsure = MAGIC.test(pathOrGlob) ? this.all : this.globs;
    const overlapping = unsure.filter(({ summary }) => mayOverlap(summary, wanted));
    return [...(this.byPath.get(pathOrGlob) ?? []), ...overlapping.map(({ stage }) => stage)];
  }
}

/** What every file that a path or a glob names has in common. */
interface PathSummary {
  readonly start: string;
  readonly end: string;
  /** Undefined where `**` allows any. */
  readonly depth: number | undefined;
}

function summaryOf(pathOrGlob: string): PathSummary {
  return {
    start: pathOrGlob.split(MAGIC)[0] ?? '',
    end: pathOrGlob.split(/[*?\]}]\/?/).at(-1) ?? '',
    depth: pathOrGlob.includes('**') ? undefined : pathOrGlob.split('/').length,
  };
}

/** A quick test of whether two summaries could name one file. */
function mayOverlap(a: PathSummary, b: PathSummary): boolean {
  return (
    (a.depth === b.depth || a.depth === undefined || b.depth === undefined) &&
    (a.start.startsWith(b.start) || b.start.startsWith(a.start)) &&
    (a.end.endsWith(b.end) || b.end.endsWith(a.end))
  );
}
