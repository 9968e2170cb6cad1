import { useSession } from '../api/session.ts';
import { Loaded } from '../parts/states.tsx';
import { Toasts } from '../parts/toasts.tsx';
import { ConnectionBanner } from './connection-banner.tsx';
import { Layout } from './layout.tsx';
import { SignIn } from './sign-in.tsx';

/** The sign-in page keeps the URL, so a link leads to its view once the person is in. */
export function App() {
  const session = useSession();
  return (
    <>
      <ConnectionBanner />
      <Loaded read={session}>{(signedIn) => (signedIn ? <Layout session={signedIn} /> : <SignIn />)}</Loaded>
      <Toasts />
    </>
  );
}
