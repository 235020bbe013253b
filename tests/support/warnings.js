/** What `action` warns of on the console. A warning comes only once, so each test needs a cause of its own. */
export function warningsOf(action) {
  const { warn } = console;
  const warnings = [];
  console.warn = (message) => warnings.push(message);
  try {
    action();
  } finally {
    console.warn = warn;
  }
  return warnings;
}
