// What the page needs to know about dialects.

export const STANDARD = "forth2012";

export function fileOf(dialect: string): string {
  return dialect === STANDARD ? "main.fs" : "main.fth";
}

/** Rewrites a message's advice about the command line, which the page does not have. */
export function forPage(message: string): string {
  return message
    .replace("`--dialect forth2012`", "the dialect menu")
    .replace("run qwc -d std", "use the dialect menu")
    .replace(/\n *hint: a larger `--\w+`.*/, "");
}
