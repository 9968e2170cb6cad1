import { Component, type ReactNode } from 'react';
import { Button } from '../parts/button.tsx';
import { Empty } from '../parts/states.tsx';

/** A screen's code fails to load when the connection is lost, or when the host has been upgraded under an open tab. */
export class ScreenBoundary extends Component<{ children: ReactNode }, { hasFailed: boolean }> {
  override state = { hasFailed: false };

  static getDerivedStateFromError = () => ({ hasFailed: true });

  override render() {
    if (!this.state.hasFailed) return this.props.children;
    return (
      <Empty title="This view could not be shown" action={<Button onClick={() => location.reload()}>Reload</Button>}>
        The connection may have been lost, or the host upgraded.
      </Empty>
    );
  }
}
