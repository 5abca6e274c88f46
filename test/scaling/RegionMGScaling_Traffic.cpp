#include "RegionMGScaling_Traffic.hpp"

#include <mpi.h>

namespace RegionMG::Scaling {
namespace {

Traffic* current = nullptr;

void countMessage(int count, MPI_Datatype type) {
  if (current == nullptr) return;
  int size = 0;
  PMPI_Type_size(type, &size);
  ++current->messages;
  current->bytes += static_cast<long long>(count) * size;
}

void countSend(int count, MPI_Datatype type, int destination) {
  countMessage(count, type);
  if (current != nullptr) current->destinations.insert(destination);
}

void countCollective() {
  if (current != nullptr) ++current->collectives;
}

void countGather() {
  countCollective();
  if (current != nullptr) ++current->gathers;
}

}  // namespace

Traffic trafficOf(const std::function<void()>& work) {
  struct Counting {
    Traffic traffic;
    Counting() { current = &traffic; }
    ~Counting() { current = nullptr; }
  } counting;
  work();
  return counting.traffic;
}

}  // namespace RegionMG::Scaling

// The calls that RegionMG, Teuchos and Tpetra communicate with.

using namespace RegionMG::Scaling;

extern "C" {

int MPI_Send(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm) {
  countSend(count, type, to);
  return PMPI_Send(data, count, type, to, tag, comm);
}

int MPI_Ssend(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm) {
  countSend(count, type, to);
  return PMPI_Ssend(data, count, type, to, tag, comm);
}

int MPI_Rsend(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm) {
  countSend(count, type, to);
  return PMPI_Rsend(data, count, type, to, tag, comm);
}

int MPI_Isend(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm,
              MPI_Request* request) {
  countSend(count, type, to);
  return PMPI_Isend(data, count, type, to, tag, comm, request);
}

int MPI_Issend(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm,
               MPI_Request* request) {
  countSend(count, type, to);
  return PMPI_Issend(data, count, type, to, tag, comm, request);
}

int MPI_Recv(void* data, int count, MPI_Datatype type, int from, int tag, MPI_Comm comm,
             MPI_Status* status) {
  countMessage(count, type);
  return PMPI_Recv(data, count, type, from, tag, comm, status);
}

int MPI_Irecv(void* data, int count, MPI_Datatype type, int from, int tag, MPI_Comm comm,
              MPI_Request* request) {
  countMessage(count, type);
  return PMPI_Irecv(data, count, type, from, tag, comm, request);
}

int MPI_Barrier(MPI_Comm comm) {
  countCollective();
  return PMPI_Barrier(comm);
}

int MPI_Ibarrier(MPI_Comm comm, MPI_Request* request) {
  countCollective();
  return PMPI_Ibarrier(comm, request);
}

int MPI_Bcast(void* data, int count, MPI_Datatype type, int root, MPI_Comm comm) {
  countCollective();
  return PMPI_Bcast(data, count, type, root, comm);
}

int MPI_Reduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op op, int root,
               MPI_Comm comm) {
  countCollective();
  return PMPI_Reduce(in, out, count, type, op, root, comm);
}

int MPI_Allreduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op op,
                  MPI_Comm comm) {
  countCollective();
  return PMPI_Allreduce(in, out, count, type, op, comm);
}

int MPI_Iallreduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op op,
                   MPI_Comm comm, MPI_Request* request) {
  countCollective();
  return PMPI_Iallreduce(in, out, count, type, op, comm, request);
}

int MPI_Scan(const void* in, void* out, int count, MPI_Datatype type, MPI_Op op, MPI_Comm comm) {
  countCollective();
  return PMPI_Scan(in, out, count, type, op, comm);
}

int MPI_Exscan(const void* in, void* out, int count, MPI_Datatype type, MPI_Op op, MPI_Comm comm) {
  countCollective();
  return PMPI_Exscan(in, out, count, type, op, comm);
}

int MPI_Gather(const void* in, int inCount, MPI_Datatype inType, void* out, int outCount,
               MPI_Datatype outType, int root, MPI_Comm comm) {
  countGather();
  return PMPI_Gather(in, inCount, inType, out, outCount, outType, root, comm);
}

int MPI_Gatherv(const void* in, int inCount, MPI_Datatype inType, void* out, const int* outCounts,
                const int* starts, MPI_Datatype outType, int root, MPI_Comm comm) {
  countGather();
  return PMPI_Gatherv(in, inCount, inType, out, outCounts, starts, outType, root, comm);
}

int MPI_Scatter(const void* in, int inCount, MPI_Datatype inType, void* out, int outCount,
                MPI_Datatype outType, int root, MPI_Comm comm) {
  countGather();
  return PMPI_Scatter(in, inCount, inType, out, outCount, outType, root, comm);
}

int MPI_Allgather(const void* in, int inCount, MPI_Datatype inType, void* out, int outCount,
                  MPI_Datatype outType, MPI_Comm comm) {
  countGather();
  return PMPI_Allgather(in, inCount, inType, out, outCount, outType, comm);
}

int MPI_Alltoall(const void* in, int inCount, MPI_Datatype inType, void* out, int outCount,
                 MPI_Datatype outType, MPI_Comm comm) {
  countGather();
  return PMPI_Alltoall(in, inCount, inType, out, outCount, outType, comm);
}
}
