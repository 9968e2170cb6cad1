import { type SessionView, signIn } from '../api/session.ts';
import { useAction } from '../api/use-action.ts';
import { Field } from '../parts/fields.tsx';
import { Form } from '../parts/form.tsx';
import type { FormValues } from '../parts/form-values.ts';
import { Notice } from '../parts/states.tsx';
import { Brand } from './brand.tsx';

export function SignIn({ view: { methods, oidc }, fault }: { view: SessionView; fault?: string }) {
  const action = useAction({ send: (form: FormValues) => signIn({ key: form.text('key') }) });
  const returnTo = new URLSearchParams({ returnTo: location.pathname + location.search });
  return (
    <main className="sign-in">
      <title>Sign in · authline</title>
      <Brand />
      <div className="panel">
        <h1>Sign in</h1>
        {fault && !action.error && <Notice tone="warn">{fault}</Notice>}
        {oidc && (
          <a className="button primary" href={`${oidc.url}?${returnTo}`}>
            Continue with {oidc.name}
          </a>
        )}
        {methods.includes('key') && (
          <Form action={action} submit="Sign in">
            <Field name="key" label="API key" type="password" required autoFocus={!oidc} />
          </Form>
        )}
      </div>
      {methods.includes('link') && (
        <p className="muted">
          On the command line, <code>authline console</code> prints a link that signs you in.
        </p>
      )}
    </main>
  );
}
