/** What Stirling's formula leaves out of ln Γ(x), for x of 15 or more. */
function stirlingRemainder(x: number): number {
  const y = 1 / (x * x);
  return (1 / 12 - y * (1 / 360 - y * (1 / 1260 - y * (1 / 1680 - y / 1188)))) / x;
}

/** ln Γ(x), for x above 0. */
export function logGamma(x: number): number {
  if (x < 15) return logGamma(x + 1) - Math.log(x);
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + stirlingRemainder(x);
}

/** ln Γ(x + ½) − ln Γ(x), without the digits that subtracting two large logarithms would lose. */
export function logGammaHalfStep(x: number): number {
  if (x < 15) return logGamma(x + 0.5) - logGamma(x);
  return x * Math.log1p(0.5 / x) + Math.log(x) / 2 - 0.5 + stirlingRemainder(x + 0.5) - stirlingRemainder(x);
}
