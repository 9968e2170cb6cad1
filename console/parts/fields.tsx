import { type ComponentProps, type ReactNode, use, useId } from 'react';
import { FormError } from './form.tsx';

interface Labelled {
  /** The property of the request that it fills, so that the host's error for that property is shown here. */
  readonly name: string;
  readonly label: string;
  readonly hint?: ReactNode;
}

interface Wiring {
  readonly id: string;
  readonly name: string;
  readonly 'aria-invalid': boolean;
  readonly 'aria-describedby': string;
}

function Frame({ name, label, hint, children }: Labelled & { children(wiring: Wiring): ReactNode }) {
  const [id, error] = [useId(), use(FormError)];
  const fault = error?.path === name ? error.message : undefined;
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, name, 'aria-invalid': fault !== undefined, 'aria-describedby': `${id}-note` })}
      <p id={`${id}-note`} className={fault ? 'fault' : 'muted'} aria-live="polite">
        {fault ?? hint}
      </p>
    </div>
  );
}

export const Field = ({ name, label, hint, ...input }: Labelled & ComponentProps<'input'>) => (
  <Frame {...{ name, label, hint }}>{(wiring) => <input spellCheck={false} {...input} {...wiring} />}</Frame>
);

export const TextField = ({ name, label, hint, ...area }: Labelled & ComponentProps<'textarea'>) => (
  <Frame {...{ name, label, hint }}>{(wiring) => <textarea spellCheck={false} {...area} {...wiring} />}</Frame>
);

type Choices = readonly (readonly [value: string, label: string])[];

export function SelectField({
  name,
  label,
  hint,
  choices,
  ...select
}: Labelled & ComponentProps<'select'> & { choices: Choices }) {
  return (
    <Frame {...{ name, label, hint }}>
      {(wiring) => (
        <select {...select} {...wiring}>
          {choices.map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Frame>
  );
}
