import { type ReactNode, useState } from 'react';
import { type Access, useAllows } from '../api/session.ts';
import { type ActionOptions, useAction } from '../api/use-action.ts';
import { Button, type Looks } from './button.tsx';
import { Dialog } from './dialog.tsx';
import { Form, failureText } from './form.tsx';
import type { FormValues } from './form-values.ts';
import { announce } from './toasts.tsx';

interface Offer extends Looks {
  readonly label: string;
  /** Anyone with less does not see the button. */
  readonly access: Access;
}

/** A button that acts at once, for what is easily undone. */
export function ActionButton<Value>({ label, access, look, icon, ...options }: Offer & ActionOptions<void, Value>) {
  const [allows, action] = [useAllows(), useAction(options)];
  const [offered, setOffered] = useState(label);
  // Under another label it is another intent, such as "Unfreeze" after "Freeze", which needs a key of its own.
  if (offered !== label) {
    setOffered(label);
    action.forget();
  }
  if (!allows(access)) return null;
  async function act() {
    const error = await action.run();
    if (error) announce(failureText(error), 'bad');
  }
  return (
    <Button look={look} icon={icon} isBusy={action.isBusy} onClick={act}>
      {label}
    </Button>
  );
}

interface Asking {
  /** The dialog's title and the label of its button. Each is `label` unless given. */
  readonly title?: string;
  readonly submit?: string;
  /** It cannot be undone. */
  readonly isDanger?: boolean;
  /** Fields, or only the words that say what will happen. */
  readonly children: ReactNode;
}

/** A button that opens a dialog, which asks for values or for a confirmation and then acts. */
export function ActionDialog<Value>(props: Offer & Asking & ActionOptions<FormValues, Value>) {
  const { label, access, look, icon, title = label, submit = label, isDanger, children } = props;
  const [allows, [isOpen, setOpen]] = [useAllows(), useState(false)];
  const action = useAction({
    ...props,
    onDone(value: Value) {
      setOpen(false);
      props.onDone?.(value);
    },
  });
  function close() {
    setOpen(false);
    action.clearError();
  }
  if (!allows(access)) return null;
  return (
    <>
      <Button look={look} icon={icon} isBusy={false} aria-haspopup="dialog" onClick={() => setOpen(true)}>
        {label}
      </Button>
      {isOpen && (
        <Dialog title={title} onClose={close}>
          <Form action={action} submit={submit} isDanger={isDanger} onCancel={close}>
            {children}
          </Form>
        </Dialog>
      )}
    </>
  );
}
