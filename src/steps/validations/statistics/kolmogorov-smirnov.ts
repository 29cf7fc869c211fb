// P-values of the two-sided Kolmogorov–Smirnov test. Each method is used where SciPy's `ks_2samp` uses it, so that the
// two agree.
import { logGamma } from './gamma.js';

const LARGEST_EXACT_SAMPLE = 10_000;

/** `gap` is the statistic times both sample sizes, which makes it a whole number. */
export function twoSamplePValue(gap: number, m: number, n: number): number {
  if (gap === 0) return 1;
  const size = (m * n) / (m + n);
  const rounded = size % 1 === 0.5 ? 2 * Math.round(size / 2) : Math.round(size);
  const p =
    Math.max(m, n) <= LARGEST_EXACT_SAMPLE
      ? shareOfPathsLeaving(gap, m, n)
      : oneSampleTail(gap / (m * n), rounded);
  return Math.min(1, Math.max(0, p));
}

/** Each order of the pooled samples is a path from (0, 0) to (m, n). This is the share that gets `gap` off the diagonal. */
function shareOfPathsLeaving(gap: number, m: number, n: number): number {
  const shares = new Float64Array(n + 1).fill(1);
  for (let i = 0; i <= m; i++) {
    const first = Math.max(0, Math.floor((i * n - gap) / m) + 1);
    const last = Math.min(n, Math.ceil((i * n + gap) / m) - 1);
    shares.fill(1, Math.max(0, Math.floor(((i - 1) * n - gap) / m)), first);
    let left = 1;
    for (let j = first; j <= last; j++) {
      left = i + j === 0 ? 0 : (i * (shares[j] ?? 1) + j * left) / (i + j);
      shares[j] = left;
    }
  }
  return shares[n] ?? 1;
}

/** P(D ≥ d) for one sample of n, by the regions of Simard and L'Ecuyer. */
function oneSampleTail(d: number, n: number): number {
  if (d >= 1) return 0;
  if (n * d <= 0.5) return 1;
  const spread = n * d * d;
  if (d >= 0.5 || (n <= 140 ? spread > 4 : spread >= 2.2)) return spread >= 370 ? 0 : 2 * oneSidedTail(d, n);
  return 1 - (n <= 140 || (n <= 100_000 && n * d ** 1.5 <= 1.4) ? durbin(d, n) : pelzGood(d, n));
}

/** The sum of Birnbaum and Tingey, or Smirnov's limit where that is too long. */
function oneSidedTail(d: number, n: number): number {
  if (n > 1_000_000) return Math.exp(-((6 * n * d + 1) ** 2) / (18 * n));
  let sum = 0;
  for (let j = 0; j < n * (1 - d); j++) {
    const ways = logGamma(n + 1) - logGamma(j + 1) - logGamma(n - j + 1);
    sum += Math.exp(ways + (n - j) * Math.log(Math.max(0, 1 - d - j / n)) + (j - 1) * Math.log(d + j / n));
  }
  return d * sum;
}

/** P(D < d) exactly: the middle entry of the nth power of Durbin's matrix, times n!/nⁿ. */
function durbin(d: number, n: number): number {
  const k = Math.ceil(n * d);
  const [h, size] = [k - n * d, 2 * k - 1];
  const indices = Array.from({ length: size }, (_, index) => index);
  const entry = (i: number, j: number): number => {
    const order = i - j + 1;
    if (order < 0) return 0;
    const [isLeft, isBottom] = [j === 0, i === size - 1];
    const corner = isLeft && isBottom ? Math.max(0, 2 * h - 1) ** order : 0;
    return (1 - (Number(isLeft) + Number(isBottom)) * h ** order + corner) * Math.exp(-logGamma(order + 1));
  };
  // Dividing by e keeps every power below 1.
  let power = indices.map((i) => indices.map((j) => entry(i, j) / Math.E));
  const times = (row: readonly number[], matrix: readonly number[][]) =>
    indices.map((j) => row.reduce((sum, value, i) => sum + value * (matrix[i]?.[j] ?? 0), 0));
  let row = indices.map((index) => Number(index === k - 1));
  for (let rest = n; rest > 0; rest = Math.floor(rest / 2)) {
    const matrix = power;
    if (rest % 2 === 1) row = times(row, matrix);
    power = matrix.map((one) => times(one, matrix));
  }
  return (row[k - 1] ?? 0) * Math.exp(logGamma(n + 1) - n * Math.log(n) + n);
}

/** P(D < d), by the series of Pelz and Good in powers of 1/√n. */
function pelzGood(d: number, n: number): number {
  const z = d * Math.sqrt(n);
  const z2 = z * z;
  let [k0, k1, k2, k3] = [0, 0, 0, 0];
  for (let k = 1; k <= Math.ceil((16 * z) / Math.PI); k++) {
    const [half, whole] = [(Math.PI * (k - 0.5)) ** 2, (Math.PI * k) ** 2];
    const [ofHalf, ofWhole] = [Math.exp(-half / (2 * z2)), Math.exp(-whole / (2 * z2))];
    k0 += ofHalf / z;
    k1 += ((half - z2) * ofHalf) / (6 * z ** 4);
    k2 +=
      ((6 * z2 ** 3 + 2 * z2 ** 2 + (2 * z2 ** 2 - 5 * z2) * half + (1 - 2 * z2) * half ** 2) * ofHalf) /
      (72 * z ** 7);
    k2 -= (whole * ofWhole) / (36 * z ** 3);
    const cubic =
      (5 - 30 * z2) * half ** 3 +
      (212 * z2 ** 2 - 60 * z2) * half ** 2 +
      (135 * z2 ** 2 - 96 * z2 ** 3) * half;
    k3 += ((cubic - 30 * z2 ** 3 - 90 * z2 ** 4) * ofHalf) / (6480 * z ** 10);
    k3 += ((3 * z2 - whole) * whole * ofWhole) / (216 * z ** 6);
  }
  return Math.sqrt(2 * Math.PI) * (k0 + k1 / Math.sqrt(n) + k2 / n + k3 / n ** 1.5);
}
