import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { Button, Failed, Field, TextInput } from '../components/index.js';
import logo from './logo.svg';
import styles from './sign-in-form.module.css';
import { signIn } from './ticket.js';

export function SignInForm({ ticketError }: { ticketError?: Error }): ReactNode {
  const [token, setToken] = useState('');
  const attempt = useMutation({
    gcTime: 0,
    async mutationFn() {
      if (!/^[\w-]+$/.test(token.trim()))
        throw new Error('a token is one word that starts with dd_');
      await signIn(token.trim());
    },
  });
  const error = attempt.isIdle ? ticketError : attempt.error;
  return (
    <main className={styles.screen}>
      <form
        className={styles.form}
        onSubmit={(event) => {
          event.preventDefault();
          attempt.mutate();
        }}
      >
        <img src={logo} alt="" width={40} height={40} />
        <h1>Sign in to deepdive</h1>
        <Field label="Token">
          <TextInput
            type="password"
            required
            autoFocus
            placeholder="dd_…"
            value={token}
            onChange={({ target }) => setToken(target.value)}
          />
        </Field>
        {/* The error's hint is left out, because it is advice for the command line. */}
        {error && <Failed error={new Error(error.message)} inline />}
        <Button type="submit" variant="primary" busy={attempt.isPending}>
          Sign in
        </Button>
        <p className="muted small">
          On your own machine, <code>deepdive ui</code> signs you in. On a fleet, ask its operator
          for a token from <code>deepdive token create</code>.
        </p>
      </form>
    </main>
  );
}
