/** Text that stays text in an HTML element or a quoted attribute. */
export function escapeHtml(text: string): string {
  return String(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Stands in the head of every page that Fireweed writes. */
export const GENERATOR = '<meta name="generator" content="Fireweed">';
