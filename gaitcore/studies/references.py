"""The sources that methods statements cite, by key."""

REFERENCES = {
    "alkhatib": (
        "Alkhatib R, Diab MO, Corbier C, El Badaoui M (n.d.). A modified filtering model of VGRF gait signals."
    ),
    "bell": (
        "Bell RM, McCaffrey DF (2002). Bias reduction in standard errors for linear regression with multi-stage "
        "samples. Survey Methodology 28(2):169-181."
    ),
    "charry": (
        "Charry E, Hu W, Umer M, Ronchi A, Taylor S (2013). Study on estimation of peak ground reaction forces "
        "using tibial accelerations in running."
    ),
    "fukuchi": (
        "Fukuchi RK, Fukuchi CA, Duarte M (2017). A public dataset of running biomechanics and the effects of "
        "running speed on lower extremity kinematics and kinetics. PeerJ 5:e3298."
    ),
    "halabi": (
        "Halabi R, Diab M, El Badaoui M, Moslem B, Guillet F (2017). Leg-specific separation of running vertical "
        "ground reaction force signals. Fourth International Conference on Advances in Biomedical Engineering. "
        "doi:10.1109/ICABME.2017.8167575."
    ),
    "hamner": (
        "Hamner SR, Delp SL (2013). Muscle contributions to fore-aft and vertical body mass center accelerations "
        "over a range of running speeds. Journal of Biomechanics 46(4):780-787."
    ),
    "hausdorff": (
        "Hausdorff JM, Lowenthal J, Herman T, Gruendlinger L, Peretz C, Giladi N (2007). Rhythmic auditory "
        "stimulation modulates gait variability in Parkinson's disease. European Journal of Neuroscience "
        "26(8):2369-2375."
    ),
    "holm": (
        "Holm S (1979). A simple sequentially rejective multiple test procedure. Scandinavian Journal of Statistics"
        " 6(2):65-70."
    ),
    "humphreys": (
        "Humphreys BT, Genc KO, Perusek GP, Cavanagh PR (n.d.). Algorithm for identification of running, walking, "
        "and standing activity in foot force data."
    ),
    "kiernan": (
        "Kiernan D and colleagues (2023). Vertical ground reaction force in running from acceleration [software]. "
        "github.com/DovinKiernan/MTFBWY_running_vGRF_from_a."
    ),
    "kimura": (
        "Kimura A, Aoki K, Mochimaru M, Ushiba J, Tomita Y (n.d.). The method for separation of superimposed ground"
        " reaction forces and center of pressures of gait during double support phase."
    ),
    "mcgraw": (
        "McGraw KO, Wong SP (1996). Forming inferences about some intraclass correlation coefficients. "
        "Psychological Methods 1(1):30-46."
    ),
    "nichols": (
        "Nichols TE, Holmes AP (2002). Nonparametric permutation tests for functional neuroimaging: a primer with "
        "examples. Human Brain Mapping 15(1):1-25."
    ),
    "robinson": (
        "Robinson RO, Herzog W, Nigg BM (1987). Use of force platform variables to quantify the effects of "
        "chiropractic manipulation on gait symmetry. Journal of Manipulative and Physiological Therapeutics "
        "10(4):172-176."
    ),
    "schreiber": (
        "Schreiber C, Moissenet F (2019). A multimodal dataset of human gait at different walking speeds "
        "established on injury-free adult participants. Scientific Data 6:111."
    ),
    "winter": ("Winter DA (2009). Biomechanics and Motor Control of Human Movement, 4th edition. Wiley."),
    "yogev": (
        "Yogev G, Giladi N, Peretz C, Springer S, Simon ES, Hausdorff JM (2005). Dual tasking, gait rhythmicity, "
        "and Parkinson's disease: which aspects of gait are attention demanding? European Journal of Neuroscience "
        "22(5):1248-1256."
    ),
    "zifchock": (
        "Zifchock RA, Davis I, Higginson J, Royer T (2008). The symmetry angle: a novel, robust method of "
        "quantifying asymmetry. Gait & Posture 27(4):622-627."
    ),
}
