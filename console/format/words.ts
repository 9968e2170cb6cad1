const initials = new Set(['api', 'atc', 'atm', 'cvv', 'cvv2', 'mac', 'pin', 'pos']);

/** A code of the API as a label: `wrong-pin` gives "Wrong PIN". */
export function wordsOf(code: string): string {
  const text = code
    .split(/(?<!^e|^time)-/)
    .map((word) => (initials.has(word) ? word.toUpperCase() : word))
    .join(' ');
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export const countText = (count: number, noun?: string): string =>
  [count.toLocaleString('en-US'), noun && (count === 1 ? noun : `${noun}s`)].filter(Boolean).join(' ');
