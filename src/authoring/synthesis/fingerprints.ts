const EMPTY = 0;
const REMOVED = -1;

/**
 * A set of texts, at 16 to 32 bytes each however long they are, and with no limit on their number as `Set` has.
 * It stores hashes, so `has` is very rarely a false positive, which only costs the caller another try.
 */
export class Fingerprints {
  private slots = new Float64Array(1024);
  private filled = 0;
  size = 0;

  has(text: string): boolean {
    return this.slots[this.slotOf(fingerprintOf(text))] !== EMPTY;
  }

  /** Gives false if it was there already. */
  add(text: string): boolean {
    if (this.filled * 2 >= this.slots.length) this.rebuild();
    return this.insert(fingerprintOf(text));
  }

  delete(text: string): void {
    const slot = this.slotOf(fingerprintOf(text));
    if (this.slots[slot] === EMPTY) return;
    this.slots[slot] = REMOVED;
    this.size--;
  }

  private insert(fingerprint: number): boolean {
    const slot = this.slotOf(fingerprint);
    if (this.slots[slot] !== EMPTY) return false;
    this.slots[slot] = fingerprint;
    this.filled++;
    this.size++;
    return true;
  }

  private slotOf(fingerprint: number): number {
    const { slots } = this;
    let slot = fingerprint % slots.length;
    while (slots[slot] !== EMPTY && slots[slot] !== fingerprint) slot = (slot + 1) % slots.length;
    return slot;
  }

  private rebuild(): void {
    const old = this.slots;
    this.slots = new Float64Array(this.size * 4 > old.length ? old.length * 2 : old.length);
    this.filled = this.size = 0;
    for (const fingerprint of old) if (fingerprint > 0) this.insert(fingerprint);
  }
}

/** 52 bits, and never 0. */
function fingerprintOf(text: string): number {
  let [high, low] = [0x9e3779b9, 0x85ebca6b];
  for (let at = 0; at < text.length; at++) {
    high = Math.imul(high ^ text.charCodeAt(at), 0xc2b2ae35);
    high ^= high >>> 15;
    low = Math.imul(low ^ text.charCodeAt(at), 0x27d4eb2f);
    low ^= low >>> 13;
  }
  return (high >>> 12) * 2 ** 32 + (low >>> 0) + 1;
}
