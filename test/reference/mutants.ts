const OTHER_GATES = {
  charge: [["discharge"], ["charge", "discharge"]],
  discharge: [["charge"], ["charge", "discharge"]],
};

function* alterations(board, rule) {
  yield ["removed", undefined];
  const [least, most] = rule.delay.band;
  yield ["slower", { ...rule, delay: { ...rule.delay, band: [most * 1.2, most * 3] } }];
  yield ["faster", { ...rule, delay: { ...rule.delay, band: [0, least * 0.8] } }];
  for (const [index, condition] of rule.when.entries()) {
    const changed = (change) => ({ ...rule, when: rule.when.with(index, { ...condition, ...change }) });
    if (rule.when.length > 1) yield [`without ${condition.text}`, { ...rule, when: rule.when.toSpliced(index, 1) }];
    yield [`with ${condition.text} reversed`, changed({ above: !condition.above })];
    if (condition.signal === "cell" && board.cells > 1) {
      yield [`with ${condition.text} on the wrong number of cells`, changed({ any: !condition.any })];
    }
  }
}

/** The board with one rule removed or altered, in every way in turn. */
export function* mutantsOf(board) {
  for (const [at, protection] of board.protections.entries()) {
    const { name, opens, trip, releases } = protection;
    const mutant = (change) => ({ ...board, protections: board.protections.with(at, { ...protection, ...change }) });
    for (const other of OTHER_GATES[opens.join()] ?? [["charge"], ["discharge"]]) {
      yield [`${name} opens ${other.join(" and ")}`, mutant({ opens: other })];
    }
    for (const [how, rule] of trip ? alterations(board, trip) : [])
      yield [`${trip.id}, ${how}`, mutant({ trip: rule })];
    for (const [index, release] of releases.entries()) {
      for (const [how, rule] of alterations(board, release)) {
        yield [`${release.id}, ${how}`, mutant({ releases: releases.with(index, rule).filter(Boolean) })];
      }
    }
  }
}
