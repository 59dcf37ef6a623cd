"""The Tcl commands that wind2fe vouches for.

Each was held against the source of OpenSees 3.7.1 and 3.8.0. A type is listed here only if both languages read it with
the same function, or with two that take the same arguments and defaults. To add one, compare the dispatch in
Tcl*Command*.cpp with that in SRC/interpreter/OpenSees*Commands.cpp.
"""


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


ALIKE = _names("""
    node fixX fixY fixZ equalDOF rigidLink rigidDiaphragm imposedMotion imposedSupportMotion fiber layer
    beamIntegration loadConst setTime reset initialize domainChange analyze reactions record recorder
    rayleigh modalDamping region modalProperties responseSpectrumAnalysis setNodeDisp setNodeVel setNodeAccel
    getTime getLoadFactor getNDM getNDF getNodeTags getEleTags getNumElements getFixedNodes getFixedDOFs
    nodeDisp nodeVel nodeAccel nodeReaction nodeUnbalance nodeEigenvector nodeMass nodeDOFs nodeBounds nodeResponse
    eleForce eleResponse eleNodes eleType basicForce basicDeformation basicStiffness
    sectionForce sectionDeformation sectionStiffness sectionFlexibility sectionLocation sectionWeight
    testIter testNorms numIter numFact systemSize version getPID getNP
""")
"""Commands that are passed on as they stand."""

IDLE = _names("""
    prp vrp vup vpn viewWindow plane port projection fill display displayModel video
    print printModel printA printB printGID logFile setPrecision setMaxOpenFiles defaultUnits start stop barrier
""")
"""Commands that only show or print. They do nothing."""

REFUSED = _names("""
    block2D block3D mesh remesh background IGA mp equalDOF_Mixed equationConstraint Hfiber damping damageModel
    limitCurve hystereticBackbone stiffnessDegradation strengthDegradation unloadingRule yieldSurface_BC
    ysEvolutionModel plasticMaterial cyclicModel PySimple1Gen TzSimple1Gen ShallowFoundationGen
    generateInterfacePoints parameter addToParameter updateParameter setParameter getParamValue updateMaterialStage
    updateMaterials InitialStateAnalysis setCreep setNodeCoord updateElementDomain database save restore loadPackage
    reliability partition send recv recorderValue findNodeWithID modalDampingQ setElementRayleighFactors
    setElementRayleighDampingFactors localForce testNorm getConstrainedNodes getConstrainedDOFs getRetainedNodes
    getRetainedDOFs
""")
"""Named here so that a script cannot catch their absence and go on to build something else."""

TYPES = {
    "uniaxialMaterial": _names("""
        Elastic ENT ElasticPP ElasticPPGap ElasticBilin ElasticBilinear ElasticMultiLinear ElasticPowerFunc MultiLinear
        Steel01 Steel02 Steel03 Steel4 SteelMPF SteelBRB Steel02Fatigue ReinforcingSteel RambergOsgoodSteel UVCuniaxial
        Dodd_Restrepo Hardening Cast Bond_SP01 Concrete01 Concrete02 Concrete02IS Concrete04 Concrete06 Concrete07
        ConcreteCM ConcreteD ConcretewBeta Concrete01WithSITC ConfinedConcrete01 FRPConfinedConcrete02 ECC01
        Hysteretic HystereticSM Bilin Bilin02 IMKBilin IMKPeakOriented IMKPinching ModIMKPeakOriented ModIMKPinching
        ModIMKPeakOriented02 ModIMKPinching02 Pinching4 SAWS CFSWSWP CFSSSWP BoucWen BWBN SelfCentering FlagShape
        Viscous ViscousDamper BilinearOilDamper Maxwell ImpactMaterial HookGap HyperbolicGapMaterial Cable
        KikuchiAikenHDR KikuchiAikenLRB AxialSp AxialSpHD Parallel Series MinMax Fatigue PathIndependent Multiplier
        InitStrainMaterial InitStrain InitStressMaterial InitStress PySimple1 TzSimple1 QzSimple1
    """),
    "nDMaterial": _names("""
        ElasticIsotropic ElasticIsotropic3D ElasticOrthotropic ElasticOrthotropic3D J2Plasticity J2 J2BeamFiber
        J2PlateFibre DruckerPrager FSAM PlaneStress PlaneStrain PlateFiber BeamFiber PlateRebar PlateFromPlaneStress
        PlaneStressUserMaterial PlasticDamageConcrete3d PlasticDamageConcretePlaneStress
    """),
    "section": _names("""
        Elastic ElasticTube Uniaxial Generic1D Generic1d Aggregator Parallel Fiber fiberSec WFSection2d WSection2d
        RCSection2d RCCircularSection Tube HSS ElasticPlateSection ElasticMembranePlateSection PlateFiber LayeredShell
        Bidirectional
    """),
    "frictionModel": _names("Coulomb VelDependent VelDepMultiLinear VelNormalFrcDep VelPressureDep"),
    "geomTransf": _names("Linear PDelta Corotational"),
    "timeSeries": _names("""
        Constant ConstantSeries Linear LinearSeries Path Series Trig TrigSeries Sine SineSeries Rectangular Pulse
        PulseSeries Triangle TriangleSeries Ramp RampSeries
    """),
    "element": _names("""
        elasticBeamColumn ModElasticBeam2d ModElasticBeam3d ElasticTimoshenkoBeam beamWithHinges componentElement2d
        forceBeamColumn dispBeamColumn elasticForceBeamColumn truss corotTruss trussSection corotTrussSection
        zeroLength zeroLengthSection CoupledZeroLength twoNodeLink Joint2D CatenaryCable
        elastomericBearing elastomericBearingBoucWen flatSliderBearing singleFPBearing TripleFrictionPendulum
        ElastomericX LeadRubberX HDR FPBearingPTV RJWatsonEqsBearing MVLEM SFI_MVLEM MVLEM_3D SFI_MVLEM_3D E_SFI
        ShellMITC4 ShellMITC9 ShellDKGQ ShellDKGT ShellNLDKGQ ShellNLDKGT ASDShellQ4 ASDShellT3
        quad SSPquad Tri31 stdBrick SSPbrick FourNodeTetrahedron
    """),
}
"""For each command, the types that it may have."""

SYNONYMS = {
    "geomTransf": {"LinearWithPDelta": "PDelta"},
    "element": {
        "elasticBeam": "elasticBeamColumn",
        "modElasticBeam2d": "ModElasticBeam2d",
        "modElasticBeam3d": "ModElasticBeam3d",
        "elasticTimoshenkoBeam": "ElasticTimoshenkoBeam",
        "nonlinearBeamColumn": "forceBeamColumn",
        "Truss": "truss",
        "CorotTruss": "corotTruss",
        "TrussSection": "trussSection",
        "CorotTrussSection": "corotTrussSection",
        "Joint2d": "Joint2D",
        "elastomericBearingPlasticity": "elastomericBearing",
        "elastomericBearingBW": "elastomericBearingBoucWen",
        "SFPBearing": "singleFPBearing",
        "shell": "ShellMITC4",
        "Shell": "ShellMITC4",
        "shellMITC4": "ShellMITC4",
        "shellDKGQ": "ShellDKGQ",
        "shellDKGT": "ShellDKGT",
        "shellNLDKGQ": "ShellNLDKGQ",
        "shellNLDKGT": "ShellNLDKGT",
        "stdQuad": "quad",
        "SSPQuad": "SSPquad",
        "SSPBrick": "SSPbrick",
        "tri31": "Tri31",
    },
}
"""Tcl's other names for those types."""
