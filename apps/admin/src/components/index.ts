export { Badge, Kbd, type Tone } from './badge.js';
export { Meter, ProbabilityBar } from './bars.js';
export { Button, LinkButton } from './button.js';
export { Card, Stat } from './card.js';
export { Code } from './code.js';
export { ConfirmDialog, Dialog } from './dialog.js';
export { Field, SearchInput, Select, TextArea, TextInput } from './fields.js';
export {
  counted,
  formatClock,
  formatCount,
  formatDuration,
  formatMinute,
  formatNumber,
  formatPercent,
  formatProbability,
  formatShort,
  signed,
} from './format.js';
export { Columns, Details, Row, Stack } from './layout.js';
export { Page } from './page.js';
export { Pager } from './pager.js';
export { seriesColour } from './series-colour.js';
export { Empty, Failed, Loaded, Loading, Nothing, Notice } from './states.js';
export { Table, type Column } from './table.js';
export { LinkTabs, Segmented, Tabs } from './tabs.js';
export { Time, useNow } from './time.js';
export { toast, Toasts } from './toasts.js';
export { useKeys } from './use-keys.js';
export { useUrlState } from './use-url-state.js';
