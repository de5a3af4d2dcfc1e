import { signal } from '@preact/signals';

interface Notice {
  text: string;
  action?: { label: string; run(): void } | undefined;
}

const MOST_NOTICES = 3;

export const notices = signal<Notice[]>([]);

export function notify(text: string, action?: Notice['action']): void {
  const others = notices.peek().filter((notice) => notice.text !== text);
  notices.value = [...others, { text, action }].slice(-MOST_NOTICES);
}

export function dismiss(notice: Notice): void {
  notices.value = notices.peek().filter((other) => other !== notice);
}
