// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_LASTING_FADING_H
#define TSCH_LASTING_FADING_H

#include "ns3/spectrum-propagation-loss-model.h"
#include "ns3/tsch-channel-set.h"
#include "ns3/tsch-path-fading.h"
#include "ns3/tsch-premises.h"

#include <complex>
#include <unordered_map>

namespace ns3::tsch
{

/// @return the middle of the square of a grid in which a place lies; the place itself for a side of
/// 0
Vector SnapToGrid(const Vector& place, double sideM);

/// A log-normal gain for each path, the same on all channels, at all times and both ways.
class Shadowing : public PropagationLossModel
{
  public:
    static constexpr double MOST_DEVIATIONS = 4; ///< where the distribution is cut off

    Shadowing(double deviationDb, uint64_t seed);

    double GetGainDb(const Vector& a, const Vector& b) const;

    /// Has this share of the variance come from the two ends, and so be common to all paths of one.
    void SetEndShare(double share);

    /// @return false only if that gain is less than this; it is far quicker to tell
    bool MayReach(const Vector& a, const Vector& b, double gainDb) const;

    /// Keeps the gain while a node stays within a few metres, as obstacles are that large.
    void AllowMotion();

  private:
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> from,
                         Ptr<MobilityModel> to) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    double m_grainM{0};   ///< within which places are one
    double m_endShare{0}; ///< of the variance
    double m_deviationDb; ///< of the gain
    uint64_t m_seed;      ///< of all paths
};

/**
 * A gain for each path and channel, the same at all times and both ways. It is the response of a
 * tapped delay line: a fixed ray, and Gaussian taps whose power decays exponentially with delay.
 */
class Multipath : public SpectrumPropagationLossModel
{
  public:
    static constexpr double HIGHEST_GAIN = 20; ///< that a channel has more than once in 10^8

    /// @param ricianK the fixed ray's power over that of the taps
    /// @param delaySpreadNs the time constant of the decay
    /// @param seed of all paths
    Multipath(double ricianK, double delaySpreadNs, uint64_t seed);

    /// @return each channel's power gain, with a mean of 1
    PerChannel<float> GetGains(const Vector& a, const Vector& b) const;

    /// Keeps the gains while a node stays within half a wavelength.
    void AllowMotion();

    /// Gives the paths that were measured on a site their own gains, with a peak of 1.
    void SetPremises(Ptr<const Premises> premises);

  private:
    Ptr<SpectrumValue> DoCalcRxPowerSpectralDensity(Ptr<const SpectrumSignalParameters> signal,
                                                    Ptr<const MobilityModel> from,
                                                    Ptr<const MobilityModel> to) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    double m_grainM{0};                                  ///< within which places are one
    Ptr<const Premises> m_premises;                      ///< may be null
    float m_ray;                                         ///< amplitude of the fixed ray
    std::vector<PerChannel<std::complex<float>>> m_taps; ///< each one's mean response
    uint64_t m_seed;                                     ///< of all paths
    mutable std::unordered_map<uint64_t, PerChannel<float>> m_known; ///< by the path's seed
};

} // namespace ns3::tsch

#endif // TSCH_LASTING_FADING_H
