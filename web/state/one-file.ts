/** The page as one file has no neighbours: nothing to link to, to fetch or to keep offline. */
export const IS_ONE_FILE: boolean = import.meta.env.MODE === 'one-file';
