export { myisam } from './handler/plugin.ts';
