import { useEffect, useState } from 'react';
import { sessionIn, useSessionView } from '../api/session.ts';
import { Loaded } from '../parts/states.tsx';
import { Toasts } from '../parts/toasts.tsx';
import { ConnectionBanner } from './connection-banner.tsx';
import { Layout } from './layout.tsx';
import { SignIn } from './sign-in.tsx';

/** The sign-in page keeps the URL, so a link leads to its view once the person is in. */
export function App({ arrivalFault }: { arrivalFault?: string }) {
  const read = useSessionView();
  const session = read.data && sessionIn(read.data);
  const [fault, setFault] = useState(arrivalFault);
  const isSignedIn = Boolean(session);
  useEffect(() => {
    if (isSignedIn) setFault(undefined);
  }, [isSignedIn]);
  return (
    <>
      <ConnectionBanner />
      <Loaded read={read}>
        {(view) => (session ? <Layout session={session} /> : <SignIn view={view} fault={fault} />)}
      </Loaded>
      <Toasts />
    </>
  );
}
