/** The works that reports cite. */

export const PAPER =
  'Ryou A, Kim K (2026). Quadratic unconstrained binary optimization for sparse magnetoencephalography source localization.';

export const CITATIONS = {
  'Ryou & Kim, 2026': PAPER,
  'Hämäläinen & Ilmoniemi, 1994':
    'Hämäläinen MS, Ilmoniemi RJ (1994). Interpreting magnetic fields of the brain: minimum norm estimates. Med Biol Eng Comput 32:35–42.',
  'Dale et al., 2000':
    'Dale AM et al. (2000). Dynamic statistical parametric mapping: combining fMRI and MEG for high-resolution imaging of cortical activity. Neuron 26:55–67.',
  'Gramfort et al., 2012':
    'Gramfort A, Kowalski M, Hämäläinen M (2012). Mixed-norm estimates for the M/EEG inverse problem using accelerated gradient methods. Phys Med Biol 57:1937–1961.',
  'Mosher & Leahy, 1999':
    'Mosher JC, Leahy RM (1999). Source localization using recursively applied and projected (RAP) MUSIC. IEEE Trans Signal Process 47:332–340.',
  'Van Veen et al., 1997':
    'Van Veen BD et al. (1997). Localization of brain electrical activity via linearly constrained minimum variance spatial filtering. IEEE Trans Biomed Eng 44:867–880.',
  'Fischl et al., 1999':
    'Fischl B, Sereno MI, Tootell RBH, Dale AM (1999). High-resolution intersubject averaging and a coordinate system for the cortical surface. Hum Brain Mapp 8:272–284.',
  'Desikan et al., 2006':
    'Desikan RS et al. (2006). An automated labeling system for subdividing the human cerebral cortex on MRI scans into gyral based regions of interest. NeuroImage 31:968–980.',
};

/** The references of a text's citations. */
export function referencesOf(text: string): string[] {
  return Object.entries(CITATIONS).flatMap(([key, work]) => (text.includes(key) ? work : []));
}
