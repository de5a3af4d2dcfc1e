// The numbers of the FIF format, and the reader's limits.
#pragma once

#include <cstdint>

namespace qm::io::fif {

namespace block {
inline constexpr int kMeasurement = 100, kInfo = 101, kRaw = 102, kProcessed = 103, kEvoked = 104,
                     kAspect = 105, kDigitizer = 107, kHpiResult = 109, kContinuous = 112,
                     kChannel = 113, kReference = 118, kShieldedRaw = 119, kShieldedAspect = 120,
                     kOldEpochs = 122, kBemSurface = 311, kBem = 310, kProjector = 314,
                     kSourceSpace = 351, kForward = 352, kParentMri = 353, kParentMeasurement = 354,
                     kCovariance = 355, kInverse = 356, kNamedMatrix = 357, kBadChannels = 359,
                     kEvents = 361, kCompensation = 371, kEpochs = 373, kIca = 374, kMaxwell = 502,
                     kAnnotations = 3810, kProjectors = 313, kCompensations = 370, kHistory = 900,
                     kHistoryRecord = 901;
}

namespace tag {
inline constexpr int kFileId = 100, kDirectory = 101, kBlockStart = 104, kBlockEnd = 105,
                     kNothing = 108, kRole = 115, kFileName = 118, kChannelCount = 200,
                     kSampleRate = 201, kChannel = 203, kComment = 206, kAverages = 207,
                     kFirstSample = 208, kLastSample = 209, kAspectKind = 210, kPoint = 213,
                     kTransform = 222, kFirstTime = 229, kName = 233, kPointString = 234,
                     kFullChannelName = 258, kMaxwellOrder = 266, kMaxwellComponents = 269,
                     kBuffer = 300, kSkip = 301, kEpoch = 302, kSurfaceNodes = 3105,
                     kSurfaceTriangles = 3106, kBemSolution = 3110, kBemFrame = 3112,
                     kConductivity = 3113, kProjectorKind = 3411, kProjectorVectors = 3415,
                     kProjectorChannels = 3417, kRowNames = 3502, kColumnNames = 3503,
                     kFrame = 3506, kChannelNames = 3507, kSourcePoints = 3510,
                     kSourceNormals = 3511, kSourceSelection = 3513, kSourceNearest = 3515,
                     kSourceType = 3518, kGain = 3520, kOrientation = 3521, kModality = 3522,
                     kCovarianceKind = 3530, kCovarianceSize = 3531, kCovariance = 3532,
                     kCovarianceDiagonal = 3533, kCovarianceFreedom = 3536, kSubject = 410,
                     kOnsets = 3568, kEnds = 3569, kLowpass = 219, kHighpass = 223, kEvents = 3561,
                     kCompensationKind = 3580, kCompensation = 3581, kCompensationCalibrated = 3582,
                     kSourceTriangles = 3591, kSampleCount = 228, kProjectorCount = 3414,
                     kRowCount = 3504, kColumnCount = 3505;
}

namespace type {
inline constexpr std::uint32_t kVoid = 0, kShort = 2, kInt = 3, kFloat = 4, kDouble = 5,
                               kString = 10, kPacked16 = 16, kScaled16 = 23, kChannel = 30,
                               kId = 31, kPoint = 33, kTransform = 35, kByColumns = 0x00100000,
                               kByRows = 0x00200000, kMatrix = 0x40000000, kElement = 0xFFFF;
}

namespace frame {
inline constexpr int kDevice = 1, kHead = 4, kMri = 5;
}

inline constexpr int kAverageAspect = 100, kErrorAspect = 101, kPlusMinusAspect = 104,
                     kBipolarCoil = 5, kCurrentDensityCoil = 6, kVoltPerSquareMetre = 117,
                     kNoiseCovariance = 1, kMegChannel = 1, kEegChannel = 2, kTriggerChannel = 3,
                     kEogChannel = 202, kEcgChannel = 402, kReferenceChannel = 301, kTesla = 112,
                     kTeslaPerMetre = 201, kFiducialPoint = 1, kShapePoint = 4, kElectrodePoint = 3,
                     kOtherChannel = 502, kElectrodeCoil = 1, kVolt = 107, kNoUnit = -1,
                     kFieldProjector = 1, kReferenceProjector = 10;

// An oct-6 forward solution with MEG and EEG has 8,196 sources and 9 million gain values.
namespace limit {
inline constexpr int kDepth = 32, kTags = 500'000, kChannels = 1024, kSamples = 100'000,
                     kConditions = 1000, kSources = 100'000, kProjectorVectors = 1024,
                     kBemNodes = 8000, kName = 256;
inline constexpr double kDataValues = 40e6, kGainValues = 100e6;
}  // namespace limit

}  // namespace qm::io::fif
