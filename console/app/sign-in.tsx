import { signIn } from '../api/session.ts';
import { useAction } from '../api/use-action.ts';
import { Field } from '../parts/fields.tsx';
import { Form } from '../parts/form.tsx';
import type { FormValues } from '../parts/form-values.ts';
import { Brand } from './brand.tsx';

export function SignIn() {
  const action = useAction({ send: (form: FormValues) => signIn({ key: form.text('key') }) });
  return (
    <main className="sign-in">
      <title>Sign in · authline</title>
      <Brand />
      <div className="panel">
        <h1>Sign in</h1>
        <Form action={action} submit="Sign in">
          <Field name="key" label="API key" type="password" required autoFocus />
        </Form>
      </div>
      <p className="muted">
        No key yet? Make one with <code>authline api-keys create</code>.
      </p>
    </main>
  );
}
