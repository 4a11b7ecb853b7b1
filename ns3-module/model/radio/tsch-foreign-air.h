// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_FOREIGN_AIR_H
#define TSCH_FOREIGN_AIR_H

#include "ns3/tsch-burst-interference.h"
#include "ns3/tsch-carrier-sense.h"
#include "ns3/tsch-link-budget.h"
#include "ns3/tsch-receive-filter.h"

#include <deque>

namespace ns3::tsch
{

namespace detail
{

/**
 * Foreign signals with a strength, for a medium without a spectrum channel. It notes each burst,
 * and works out a power only when a node listens during one. It has the spectrum radio's masks and
 * filters.
 */
class ForeignAir
{
  public:
    /// What it needs of its medium.
    struct Setup
    {
        const LinkBudget* budget;               ///< the nodes' radios and all paths
        Ptr<PathFading> fading;                 ///< may be null
        uint32_t nodes;                         ///< of the network
        int64_t slotUs;                         ///< for which a burst is remembered
        double floorOverNoise;                  ///< below which a radio ignores a signal
        std::function<Vector(uint32_t)> locate; ///< gives a node's place at this moment
    };

    bool IsEmpty() const
    {
        return m_sources.empty() && m_recordings.empty();
    }

    void Add(Ptr<BurstInterference> radio);
    void Add(Ptr<RecordedInterference> recording);

    /// Settles the positions of the foreign radios.
    void Place(const Vector& gateway);

    /// Starts the foreign radios.
    void Start(const Setup& setup);

    /// Lets the foreign radios near a node defer to a frame that it will send.
    void Announce(uint32_t node, uint8_t channel, int64_t startUs, int64_t airtimeUs);

    /// @param listener who receives a frame
    /// @param channel on which it does
    /// @param startUs the frame's first bit
    /// @param endUs the frame's end
    /// @param signal the frame's power over the listener's noise
    /// @param rest the noise and the network's other frames, on that scale
    /// @return the chance that every bit of the frame survives
    double GetChance(uint32_t listener,
                     uint8_t channel,
                     int64_t startUs,
                     int64_t endUs,
                     double signal,
                     double rest);

    /// @return the mean power of an energy measurement over the node's noise, which it includes
    double Measure(uint32_t node, uint8_t channel, int64_t startUs);

    void Dispose();

  private:
    /// How one foreign radio's bursts of one spectrum are heard.
    struct Shape
    {
        Ptr<RepeatedSignal> signal;             ///< as it leaves the antenna
        std::vector<PerChannel<float>> passedW; ///< by filter; empty until a node meets it
    };

    /// The way between a foreign radio and a node.
    struct Path
    {
        Vector place{NAN, NAN, NAN}; ///< of the node, when the gains were worked out
        PerChannel<float> gains;     ///< without fading over time
    };

    /// A foreign radio.
    struct Source
    {
        Ptr<BurstInterference> radio;      ///< sends the bursts
        Ptr<CarrierSense> sense{};         ///< may be null
        std::deque<Shape> shapes{};        ///< of its bursts so far
        Shape* latest{nullptr};            ///< among them
        std::vector<Path> paths{};         ///< by node
        double tunedMhz{0};                ///< of the sense, when the weights were worked out
        PerChannel<double> frameWeights{}; ///< of a frame that arrives at the sense with 0 dBm
    };

    /// A burst that may still overlap the current slot.
    struct Sent
    {
        int64_t startNs; ///< simulation time
        int64_t endNs;   ///< simulation time
        Source* source;  ///< its radio
        Shape* shape;    ///< its spectrum
    };

    /// One node's receiver.
    struct Receiver
    {
        uint32_t filter;   ///< its place among the filters
        double noiseW;     ///< behind that filter
        double radiatedMw; ///< of the node's own frames
    };

    /// @return as BurstInterference::Join() asks
    bool NoteBurst(Source* source, const Burst& burst);

    /// @return the shape of such a burst, which is made if it is new
    Shape* FindShape(Source& source, const Burst& burst);

    /// @return CarrierSense::Weigh() for a signal on its arrival at another foreign radio
    double Weigh(const RepeatedSignal& signal,
                 const CarrierSense& sense,
                 const Vector& place) const;

    const Path& GetPath(Source& source, uint32_t node);

    /// Fills m_steps with the rises and falls of the foreign power at a node.
    void FindSteps(uint32_t node, uint8_t channel, int64_t fromUs, int64_t toUs);

    Setup m_setup{};                   ///< once started
    std::shared_ptr<AirClock> m_clock; ///< of all the foreign radios
    std::deque<Source> m_sources;      ///< with bursts of their own
    std::vector<std::pair<CarrierSense*, const BurstInterference*>>
        m_senses;                                        ///< of those that defer
    std::vector<Ptr<RecordedInterference>> m_recordings; ///< which are asked
    std::vector<ReceiveFilter> m_filters;                ///< one for each chip and antenna gain
    std::vector<Receiver> m_receivers;                   ///< by node
    std::vector<Sent> m_sent;                            ///< by their starts
    size_t m_prunesAt{0}; ///< the size at which m_sent drops those that have ended
    std::vector<std::pair<int64_t, double>>
        m_steps; ///< nanoseconds, and a change in power over the noise
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_FOREIGN_AIR_H
