export { type PlayOptions, playScenario, type StepResult } from './scenarios/player.ts';
export { parseScenarios, type Scenario, type Step } from './scenarios/scenario-file.ts';
