import { logGammaHalfStep } from './gamma.js';

export interface Moments {
  readonly count: number;
  readonly mean: number;
  /** Of a sample. */
  readonly variance: number;
}

/** Student's test of two independent samples, or Welch's. The p-value is two-sided. */
export function tTest(a: Moments, b: Moments, equalVariances: boolean) {
  const [errorOfA, errorOfB] = [a.variance / a.count, b.variance / b.count];
  const degrees = equalVariances
    ? a.count + b.count - 2
    : (errorOfA + errorOfB) ** 2 / (errorOfA ** 2 / (a.count - 1) + errorOfB ** 2 / (b.count - 1));
  const squaredError = equalVariances
    ? (((a.count - 1) * a.variance + (b.count - 1) * b.variance) / degrees) * (1 / a.count + 1 / b.count)
    : errorOfA + errorOfB;
  const statistic = (a.mean - b.mean) / Math.sqrt(squaredError);
  return { statistic, degrees, pValue: twoSidedTail(statistic, degrees) };
}

/** P(|T| > t), which is the regularised incomplete beta function I_x(ν/2, ½) at x = ν / (ν + t²). */
function twoSidedTail(t: number, degrees: number): number {
  if (!Number.isFinite(t)) return Number.isNaN(t) ? Number.NaN : 0;
  const a = degrees / 2;
  const [x, rest] = [degrees / (degrees + t * t), (t * t) / (degrees + t * t)];
  const front = Math.exp(logGammaHalfStep(a) - a * Math.log1p((t * t) / degrees)) * Math.sqrt(rest / Math.PI);
  // The fraction converges fast on one side of the mean; the other side follows by symmetry.
  if (x < (a + 1) / (a + 2.5)) return (front * betaFraction(x, a, 0.5)) / a;
  return 1 - 2 * front * betaFraction(rest, 0.5, a);
}

/** The continued fraction of the incomplete beta function (DLMF 8.17.22), by Lentz's method. */
function betaFraction(x: number, a: number, b: number): number {
  let [value, ahead, behind] = [1, 1, 0];
  for (let step = 1; step < 100_000; step++) {
    const m = Math.floor(step / 2);
    const numerator = step % 2 === 0 ? m * (b - m) : -(a + m) * (a + b + m);
    const term = (numerator * x) / ((a + step - 1) * (a + step));
    behind = 1 / (1 + term * behind || Number.MIN_VALUE);
    ahead = 1 + term / ahead || Number.MIN_VALUE;
    value *= ahead * behind;
    if (step % 2 === 1 && Math.abs(ahead * behind - 1) < 1e-15) break;
  }
  return 1 / value;
}
