import { createContext, type ReactNode, type SubmitEvent, useState } from 'react';
import type { ApiError } from '../api/api-error.ts';
import type { Action } from '../api/use-action.ts';
import { Button } from './button.tsx';
import { FormValues } from './form-values.ts';
import { Notice } from './states.tsx';

/** Each field looks here for an error whose `path` is its name. */
export const FormError = createContext<ApiError | undefined>(undefined);

export const failureText = ({ message, isPassing }: ApiError): string =>
  isPassing ? `${message} You can send it again: it will not act twice.` : message;

interface Props {
  readonly action: Action<FormValues>;
  /** The label of the button that sends it. */
  readonly submit: string;
  readonly isDanger?: boolean;
  onCancel?(): void;
  readonly children?: ReactNode;
}

export function Form({ action, submit, isDanger, onCancel, children }: Props) {
  const [inPlace, setInPlace] = useState<ApiError>();

  async function send(event: SubmitEvent<HTMLFormElement>) {
    event.preventDefault();
    event.stopPropagation();
    const form = event.currentTarget;
    const error = await action.run(new FormValues(new FormData(form)));
    const field = error?.path === undefined ? null : form.elements.namedItem(error.path);
    if (!(field instanceof HTMLElement)) return;
    setInPlace(error);
    field.focus();
  }

  // With POST, not even a plain submission could put a value in a URL.
  return (
    <form className="form" method="post" autoComplete="off" onSubmit={send}>
      <FormError value={action.error}>{children}</FormError>
      {action.error && action.error !== inPlace && (
        <div role="alert">
          <Notice tone="bad">{failureText(action.error)}</Notice>
        </div>
      )}
      <div className="form-buttons">
        {onCancel && <Button onClick={onCancel}>Cancel</Button>}
        <Button type="submit" look={isDanger ? 'danger' : 'primary'} isBusy={action.isBusy}>
          {submit}
        </Button>
      </div>
    </form>
  );
}
