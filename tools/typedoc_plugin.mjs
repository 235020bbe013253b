// Keeps the reference short: an inherited member stands once, on its own class, and nothing repeats a signature.
const REPETITIONS = [
  /^#+ (Type Parameters|Parameters|Returns|Overrides|Implementation of|Extended by)\n\n(?:(?![#*]|```).*\n)*/gm,
  /^#+ (Get Signature|Call Signature|Accessors|Methods|Constructors)\n\n/gm,
  /^\*\*\*\n\n/gm,
];

/** A line of links to everything under a heading. */
function indexOf(section) {
  const names = [...section.matchAll(/^### (.+?)(\(\))?$/gm)].map(([, name]) => `[${name}](#${name.toLowerCase()})`);
  return section.replace("\n\n", `\n\n${names.join(" · ")}\n\n`);
}

export function load(app) {
  app.converter.on("resolveEnd", ({ project }) => {
    for (const member of Object.values(project.reflections)) {
      // Options read best as one table, so they keep what they inherit.
      const isOption = /Options$/.test(member.parent?.name);
      if (member.name === "[toStringTag]") project.removeReflection(member);
      else if (member.inheritedFrom && member.parent.children?.includes(member) && !isOption) {
        project.removeReflection(member);
      } else if (isOption) member.inheritedFrom = member.overwrites = undefined;
    }
  });
  app.renderer.on("endPage", (page) => {
    const text = REPETITIONS.reduce((rest, pattern) => rest.replace(pattern, ""), page.contents);
    page.contents = text.replace(/^## (Functions|Classes)\n[^]*?(?=^## )/gm, indexOf);
  });
}
