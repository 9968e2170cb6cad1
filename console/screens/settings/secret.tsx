import { useState } from 'react';
import { Button } from '../../parts/button.tsx';
import { Dialog } from '../../parts/dialog.tsx';
import { Notice } from '../../parts/states.tsx';
import { Copyable } from '../../parts/values.tsx';

/** A dialog that shows a new secret, and the function that opens it. The secret is dropped as it closes. */
export function useSecretDialog(name: string) {
  const [secret, show] = useState<string>();
  const close = () => show(undefined);
  const dialog = secret && (
    <Dialog title={`Copy the ${name}`} onClose={close}>
      <div className="form secret">
        <Notice tone="warn">It is shown only this once. Put it in a safe place now.</Notice>
        <Copyable text={secret} label={name} />
        <div className="form-buttons">
          <Button look="primary" onClick={close}>
            I have stored it
          </Button>
        </div>
      </div>
    </Dialog>
  );
  return [dialog, show] as const;
}
