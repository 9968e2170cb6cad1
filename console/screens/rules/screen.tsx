import { Page } from '../../parts/page.tsx';
import { Empty } from '../../parts/states.tsx';

export default function Screen() {
  return (
    <Page title="Rules">
      <Empty title="This screen is not built yet">Use the command line or the API.</Empty>
    </Page>
  );
}
