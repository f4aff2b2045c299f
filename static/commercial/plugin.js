/** Commercial sites in the workbench. */

import { installSources } from "./kinds/sources.js";
import { installSurroundings } from "./kinds/surroundings.js";
import { peakPanel, trafficPanel } from "./paths/checks.js";
import { installRays } from "./paths/rays.js";
import { connect } from "./server.js";

export default async function install(workbench) {
  const server = connect(workbench.projectId);
  const context = { workbench, server, presets: await server.presets() };
  installSources(context);
  installSurroundings(context);
  installRays(context);
  workbench.addResultPanel(peakPanel);
  workbench.addResultPanel(trafficPanel);
}
