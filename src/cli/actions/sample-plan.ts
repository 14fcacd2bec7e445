import { type PlanRequest, STANDARD_TITLES, samplePlan } from "../../quality/sampling.js";
import { acceptanceProbability, consumersRiskQuality, consumersRiskUnits } from "../../quality/sampling-risk.js";
import { type CommonOptions, print, table } from "../output.js";
import { riskPercent } from "../text/phrases.js";

export function showSamplePlan(options: PlanRequest & CommonOptions): void {
  const plan = samplePlan(options);
  const { n, ac, re, lotSize, aql, level, severity, letter } = plan;
  const risks = {
    acceptanceAtAql: acceptanceProbability(plan, aql / 100),
    consumersRiskQuality: consumersRiskQuality(plan),
    consumersRiskUnits: consumersRiskUnits(plan, lotSize),
  };
  const terms = letter === null ? "" : `, level ${level}, code letter ${letter}, ${severity}`;
  print(options, { ...plan, ...risks }, () =>
    [
      `${STANDARD_TITLES[plan.standard]}: lot of ${lotSize}, AQL ${aql}${terms}`,
      "",
      table([
        ["Sample", n === lotSize ? `${n} (the whole lot)` : `${n}`],
        ["Accept", `${ac}${ac > 0 ? " or fewer" : ""} nonconforming`],
        ...(re > ac + 1 ? [["In between", "accept, and go back to normal inspection"]] : []),
        ["Reject", `${re} or more`],
      ]),
      "",
      `Lots from a process that is ${aql} % nonconforming pass ${riskPercent(risks.acceptanceAtAql)} of the time.`,
      `At ${riskPercent(risks.consumersRiskQuality)} nonconforming, one lot in ten still passes.`,
      `This lot is rejected at least nine times in ten only if ${risks.consumersRiskUnits} or more units are nonconforming.`,
    ].join("\n"),
  );
}
