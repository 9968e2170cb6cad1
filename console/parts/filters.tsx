import { wordsOf } from '../format/words.ts';
import { announce } from './toasts.tsx';
import { useFilters } from './use-filters.ts';

/** A filter with a few values, of which at most one is chosen. */
export function ChoiceFilter({ name, values, all = 'All' }: { name: string; values: readonly string[]; all?: string }) {
  const filters = useFilters();
  const chosen = filters.oneOf(name, values);
  return (
    <fieldset className="choices" aria-label={wordsOf(name)}>
      {[undefined, ...values].map((value) => (
        <button
          key={value ?? ''}
          type="button"
          aria-pressed={value === chosen}
          onClick={() => filters.set({ [name]: value })}
        >
          {value ? wordsOf(value) : all}
        </button>
      ))}
    </fieldset>
  );
}

interface TextProps {
  readonly name: string;
  readonly label: string;
  readonly type?: 'text' | 'date';
  /** What a value must look like, and what is said of one that does not. */
  readonly form?: readonly [pattern: RegExp, advice: string];
}

/** A filter that is typed. It applies on Enter, or on leaving it. */
export function TextFilter({ name, label, type = 'text', form }: TextProps) {
  const filters = useFilters();
  const value = filters.get(name) ?? '';
  function apply(input: HTMLInputElement) {
    const typed = input.value.trim();
    if (typed && form && !form[0].test(typed)) announce(form[1], 'bad');
    else if (typed !== value) filters.set({ [name]: typed });
  }
  return (
    <label className="filter">
      {label}
      <input
        ref={(input) => {
          if (input && input !== document.activeElement) input.value = value;
        }}
        type={type}
        autoComplete="off"
        spellCheck={false}
        onBlur={({ currentTarget }) => apply(currentTarget)}
        onKeyDown={({ key, currentTarget }) => key === 'Enter' && apply(currentTarget)}
        // A date is whole once its year has four digits.
        onChange={({ currentTarget }) => type === 'date' && /^[12]/.test(currentTarget.value) && apply(currentTarget)}
      />
    </label>
  );
}
