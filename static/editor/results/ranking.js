import { el } from "../../web/dom.js";
import { formatNumber, formatPlain } from "../../web/numbers.js";
import { NAMES } from "../columns.js";

const MOST_SHOWN = 100;
const level = (value) => `${formatNumber(value)} dB(A)`;

function rankingTable(heading, rows, nameCell) {
  const line = (row) => {
    const bar = el("span", { class: `share role-${row.role}` });
    bar.style.width = `${(100 * row.share) / rows[0].share}%`;
    const share = el("td", { class: "num" }, bar, el("span", {}, `${formatNumber(100 * row.share, 0)} %`));
    return el(
      "tr",
      {},
      el("th", { scope: "row" }, nameCell(row)),
      el("td", { class: "num" }, formatNumber(row.level)),
      share,
    );
  };
  const headings = [heading, "dB(A)", "Anteil"].map((text, at) =>
    el("th", { scope: "col", class: at > 0 && "num" }, text),
  );
  const head = el("thead", {}, el("tr", {}, headings));
  return el("table", { class: "ranking" }, head, el("tbody", {}, rows.slice(0, MOST_SHOWN).map(line)));
}

/** What else the result says about a receiver in this period. */
function remarks({ id, traffic, periods }, period, isArea, judgement) {
  const { peak, repowering, uncertainty, position } = periods[period];
  const ruling = judgement?.rulings[id]?.[period];
  const own = (entries = []) => entries.filter((entry) => entry.collection === "receivers" && entry.subject === id);
  const compared = (pair) => `${level(pair.planned)} statt ${level(pair.replaced)}`;
  return [
    ruling && ruling.ground !== "complies" && `Bewertung: ${ruling.label} (${ruling.clause}).`,
    ...own(judgement?.reservations).map((entry) => `Vorbehalt${entry.author_answer ? " (beantwortet)" : ""}: ${entry.title}.`),
    isArea && `Lautester Punkt: ${formatNumber(position.x, 0)} / ${formatNumber(position.y, 0)}`,
    uncertainty > 0 && `Lr enthält ${formatNumber(uncertainty)} dB Unsicherheit.`,
    ruling?.ground !== ruling?.other_rounding && `* Mit der anderen Rundung: ${NAMES.grounds[ruling.other_rounding]}.`,
    peak &&
      `Spitzenpegel ${level(peak.level)} durch ${peak.source}, erlaubt ${formatPlain(peak.limit)}: ${peak.complies ? "eingehalten" : "überschritten"}.`,
    ruling?.peak === "existing" && "Diese Spitze gehört zur Vorbelastung und zählt nicht gegen das Vorhaben.",
    repowering &&
      `Repowering: mit Zuschlägen ${compared(repowering.with_uncertainty)}, ohne ${compared(repowering.without_uncertainty)}.`,
    traffic?.measures_required && "Anlagenverkehr: Maßnahmen nach Nr. 7.4 TA Lärm sind nötig.",
  ].filter(Boolean);
}

/** The chosen receiver's sources, loudest first. */
export function addRanking(bench) {
  const { levels, store, selection } = bench;

  function render(element, { receiver, receiverId, sourceId, period, load, judgement }) {
    const { sources, groups } = levels.detail.rankings[period][load];
    const sourceButton = ({ id, role, owner: [collection, ownerId] }) => {
      const onclick = () => {
        levels.choose({ sourceId: id });
        if (bench.kinds.has(collection)) selection.set(collection, [ownerId]);
      };
      const more = [role === "existing" && NAMES.roles.existing, store.get(collection, id)?.name]
        .filter(Boolean)
        .join(", ");
      const attributes = {
        type: "button",
        class: "link",
        title: `${id} ${more}`,
        "aria-pressed": id === sourceId,
        onclick,
      };
      return el("button", { ...attributes, dataset: { focus: id } }, id, more !== "" && el("small", {}, ` ${more}`));
    };
    const { name, polygon } = store.get("receivers", receiverId) ?? {};
    element.append(
      el("h3", { title: name }, [receiverId, name].filter(Boolean).join(" · ")),
      ...remarks(receiver, period, Boolean(polygon), judgement).map((text) => el("p", { class: "help" }, text)),
    );
    if (groups.length > 1) element.append(rankingTable("Gruppe", groups, ({ id }) => id));
    if (sources.length) element.append(rankingTable(NAMES.loads[load], sources, sourceButton));
    else
      element.append(el("p", { class: "help" }, `Zur ${NAMES.loads[load]} trägt in diesem Zeitraum keine Quelle bei.`));
    if (sources.length > MOST_SHOWN)
      element.append(el("p", { class: "help" }, `… und ${sources.length - MOST_SHOWN} leisere Quellen`));
  }

  bench.addResultPanel({ id: "ranking", title: "Rangfolge", scope: "receiver", render });
}
