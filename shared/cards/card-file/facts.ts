export interface Fact {
  readonly value: string;
  readonly line: number;
}

/** Where the check of a file keeps what its earlier rows said. */
export interface Facts {
  get(key: string): Fact | undefined;
  /** False, and nothing changes, if the key has a fact already. */
  add(key: string, fact: Fact): boolean;
  close(): void;
}

/** For a file of a bounded size. */
export function factsInMemory(): Facts {
  const facts = new Map<string, Fact>();
  return {
    get: (key) => facts.get(key),
    add: (key, fact) => !facts.has(key) && Boolean(facts.set(key, fact)),
    close: () => facts.clear(),
  };
}
