import { Component, type ReactNode } from 'react';
import { Failed } from '../components/index.js';

interface Props {
  /** When this changes, the error is cleared and the children are rendered again. */
  readonly path: string;
  readonly children: ReactNode;
}

/** An error boundary: if a page throws, or its code cannot be fetched, the sidebar still works. */
export class CrashGuard extends Component<Props, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(cause: Error): { error: Error } {
    return {
      error: Object.assign(new Error('this page could not be shown'), { hint: cause.message }),
    };
  }

  override componentDidUpdate({ path }: Props): void {
    if (this.state.error && path !== this.props.path) this.setState({ error: undefined });
  }

  override render(): ReactNode {
    const { error } = this.state;
    return error ? <Failed error={error} retry={() => location.reload()} /> : this.props.children;
  }
}
