// REQUIRES: qt
// RUN: %{variants} %s -std=c++17 -fPIC -isystem "$(ls -d /usr/include/*/qt[56] | head -n 1)"
#include <QtCore/QMutex>
#include <QtCore/QReadWriteLock>
#include <QtCore/QSemaphore>
#include <QtCore/QThread>
#include <QtCore/QWaitCondition>

class Worker : public QThread {
public:
  void stop() {
    QMutexLocker Lock(&Mutex);
    Stopping = true;
#ifndef SILENT
    Changed.wakeAll();
#endif
#ifndef HELD
    Lock.unlock();
#endif
    // HELD: [deadlock-lock-cycle]
    wait();
  }

private:
  void run() override {
    QMutexLocker Lock(&Mutex);
    while (!Stopping)
      // SILENT: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
      Changed.wait(&Mutex);
  }

  QMutex Mutex;
  QWaitCondition Changed;
  bool Stopping = false;
};

void others() {
  QRecursiveMutex Recursive;
  QMutexLocker Outer(&Recursive), Inner(&Recursive);
  QReadWriteLock Table;
  QReadLocker Reading(&Table);
#ifdef UPGRADE
  // UPGRADE: :[[@LINE+1]]:{{.*}}[deadlock-self-lock]
  QWriteLocker Writing(&Table);
#endif
  QSemaphore Items;
  QThread *Producer = QThread::create([&](int N) { Items.release(N); }, 2);
  Producer->start();
  Items.acquire(2);
  Items.tryAcquire(1, 100);
#ifdef FOREVER
  // FOREVER: :[[@LINE+1]]:{{.*}}[deadlock-lost-wakeup]
  Items.tryAcquire(1, -1);
#endif
  Producer->wait();
  delete Producer;
}

int main() {
  Worker W;
  W.start();
  W.stop();
  others();
}
