import { fieldError } from '../api/api-error.ts';
import { currencyOf, majorText, minorOf } from '../format/money.ts';

/** What a form held when it was sent. A value that will not do throws an error that is shown under its field. */
export class FormValues {
  readonly #data: FormData;

  constructor(data: FormData) {
    this.#data = data;
  }

  text(name: string): string {
    const value = this.#data.get(name);
    return typeof value === 'string' ? value.trim() : '';
  }

  optional(name: string): string | undefined {
    return this.text(name) || undefined;
  }

  isChecked(name: string): boolean {
    return this.#data.has(name);
  }

  oneOf<Value extends string>(name: string, values: readonly Value[]): Value {
    const value = values.find((each) => each === this.text(name));
    if (value === undefined) throw fieldError(name, 'choose one');
    return value;
  }

  /** Major units as typed, in minor units above zero. */
  minor(name: string, currency: string): string {
    const minor = minorOf(this.text(name), currency);
    if (minor && minor !== '0') return minor;
    const example = majorText(25n * 10n ** BigInt(currencyOf(currency).exponent), currency);
    throw fieldError(name, `give an amount above zero, written like ${example}`);
  }

  file(name: string): File {
    const value = this.#data.get(name);
    if (value instanceof File && value.name) return value;
    throw fieldError(name, 'choose a file');
  }

  /** Tells one intent from another. */
  toJSON() {
    return [...this.#data].map(([name, value]) =>
      typeof value === 'string' ? [name, value] : [name, value.name, value.size, value.name && value.lastModified],
    );
  }
}
