// ages.ts imports this file, so DVC reruns the stages that use ages.ts when it changes.
const width = 20;

export function bandOf(age: number): string {
  const youngest = age - (age % width);
  return `${youngest} to ${youngest + width - 1}`;
}
