// What the page needs to know about dialects.

export const STANDARD = "forth2012";

export function fileOf(dialect: string): string {
  return dialect === STANDARD ? "main.fs" : "main.fth";
}
