import './theme.css';
import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { BrowserRouter } from 'react-router';
import { queryClient } from './api/index.js';
import { Toasts } from './components/index.js';
import { applyTheme, storedTheme } from './frame/colour-theme.js';
import { Pages } from './frame/pages.js';
import { SignedIn } from './frame/signed-in.js';
import { redeemTicket } from './frame/ticket.js';

applyTheme(storedTheme());
const ticketError = await redeemTicket();

createRoot(document.getElementById('root')!).render(
  <QueryClientProvider client={queryClient}>
    {/* Without transitions, so that a field whose value is in the URL updates on each keystroke. */}
    <BrowserRouter useTransitions={false}>
      <SignedIn ticketError={ticketError}>
        <Pages />
      </SignedIn>
    </BrowserRouter>
    <Toasts />
  </QueryClientProvider>,
);
